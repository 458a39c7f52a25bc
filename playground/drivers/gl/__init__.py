"""Real EGL and GL ES: finding a library, making contexts, and the shaders that sample and draw."""
