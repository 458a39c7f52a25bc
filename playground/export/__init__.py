"""Code to take home: an experiment as Python, or as a program for its own platform."""
