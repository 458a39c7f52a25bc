"""Reading what people paste. It is parsed and never run."""
