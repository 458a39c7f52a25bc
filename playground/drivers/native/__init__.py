"""The driver `native`: real platform objects, imported by ANGLE's own extensions."""
