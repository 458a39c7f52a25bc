"""Texel layouts, each path's format table, the codec that the layouts drive, and buffers made of them."""
