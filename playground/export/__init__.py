"""Code to take home: a job as a program for its own platform."""
