"""Judges what a paper prints against what is known. These are the names that a script needs."""

from derivant.auditing.cases import Case
from derivant.auditing.claims import Always, Falls, Holds, Open, Rises, Spans, Value, grid
from derivant.auditing.paper import Paper

__all__ = ["Always", "Case", "Falls", "Holds", "Open", "Paper", "Rises", "Spans", "Value", "grid"]
