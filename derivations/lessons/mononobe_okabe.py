"""Mononobe and Okabe's wedges."""

from derivant.derivations.lessons._shaken import wedge_lesson
from derivant.derivations.mechanics.shaken_wedge import active, passive
from derivant.teaching import Course

course = Course(
    "Mononobe and Okabe's wedges",
    [
        wedge_lesson(active, "The active wedge in an earthquake", shaking=True),
        wedge_lesson(passive, "The passive wedge in an earthquake", shaking=True),
    ],
)
