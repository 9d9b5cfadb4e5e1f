"""Judges what a paper prints against what is known. These are the names that a script needs."""

from derivant.auditing.scripted.cases import Case
from derivant.auditing.scripted.claims import Always, Falls, Holds, Open, Rises, Spans, Value, grid
from derivant.auditing.scripted.paper import Paper

__all__ = ["Always", "Case", "Falls", "Holds", "Open", "Paper", "Rises", "Spans", "Value", "grid"]
