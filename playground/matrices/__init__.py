"""The format matrix. The folder is not called `matrix`, which would shadow the function of that name."""
