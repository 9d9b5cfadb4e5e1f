"""Makes a lesson from a derivation. These are the names that a script needs."""

from derivant.teaching.lesson import Course, Lesson, Slider
from derivant.teaching.sketching import Sketch

__all__ = ["Course", "Lesson", "Sketch", "Slider"]
