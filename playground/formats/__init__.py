"""Texel layouts, each path's format table, and the codec that the layouts drive."""
