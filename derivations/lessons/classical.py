"""The classical solutions, as one course."""

from derivant.derivations.lessons import coulomb, elastic, mononobe_okabe, rankine
from derivant.teaching import Course

course = Course(
    "The classical solutions for earth pressure",
    [rankine.lesson, *coulomb.course.lessons, *mononobe_okabe.course.lessons, elastic.lesson],
)
