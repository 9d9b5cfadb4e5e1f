"""Coulomb's wedges."""

from derivant.derivations.lessons._shaken import wedge_lesson
from derivant.derivations.mechanics.shaken_wedge import active, passive
from derivant.teaching import Course

course = Course(
    "Coulomb's wedges",
    [
        wedge_lesson(active, "Coulomb's active wedge", shaking=False),
        wedge_lesson(passive, "Coulomb's passive wedge", shaking=False),
    ],
)
