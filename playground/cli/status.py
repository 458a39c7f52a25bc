"""The exit statuses."""

FINE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
