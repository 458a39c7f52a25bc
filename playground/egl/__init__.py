"""The call-by-call API: objects shaped like EGL's, which check the order of calls and record them."""
