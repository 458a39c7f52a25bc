"""`check`: from pasted code to experiments, their results, and a patch."""
