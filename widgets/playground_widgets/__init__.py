"""Widgets that edit an Experiment and show a Result."""

from .inspector import Playground
from .viewer import Viewer

__all__ = ["Playground", "Viewer"]
