"""Reads a document into its equations and the prose around them.

Each format is rewritten into one dialect, LaTeX mathematics among plain prose, in which every
character still knows its place in the author's file. The equations are then found in that.
"""

from derivant.reading.documents.formats import is_document, read_document
from derivant.reading.documents.manuscript import Display, Manuscript

__all__ = ["Display", "Manuscript", "is_document", "read_document"]
