"""Learns which runs of letters are one name, and how the document writes each of its names."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from derivant.auditing.evidence.meanings import Senses
from derivant.following.statements import Stated
from derivant.reading import survey
from derivant.reading.calls import CIRCULAR
from derivant.reading.documents import Manuscript
from derivant.reading.documents.glossary import Entry
from derivant.reading.vocabulary import Vocabulary


@dataclass(frozen=True)
class Spelling:
    """How the document writes each name, and which names are angles."""

    latex: Mapping[str, str]
    angles: frozenset[str]


def vocabulary_of(
    manuscript: Manuscript, learnt: Sequence[Entry], symbols: Sequence[Entry], in_prose: set[str]
) -> Vocabulary:
    defined = {entry.name for entry in learnt if entry.is_definition}
    declared = {entry.name for entry in symbols} | {"e"} & {
        entry.name
        for entry in learnt
        if entry.meaning and not re.search("log|euler|expon", entry.meaning, re.I)
    }
    declared |= {
        name for name in defined if len(name) in (2, 3) and name.isascii() and name.isalpha()
    }
    functions = {entry.name for entry in symbols if entry.is_function}
    sources = [display.latex for display in manuscript.equations]
    whole = survey.vocabulary_of(sources, in_prose | defined, functions, declared)
    values = {entry.name for entry in symbols} - functions
    return replace(whole, functions=(whole.functions | functions) - values)


def spelling_of(statements: Sequence[Stated], senses: Senses) -> Spelling:
    latex: dict[str, str] = {}
    angles = set()
    for stated in statements:
        for link in stated.links:
            for _, node in link.walk():
                if node.kind == "name" and node.span[0] < node.span[1]:
                    latex.setdefault(node.text, " ".join(stated.latex[slice(*node.span)].split()))
                    if senses(node.text, stated).unit == "deg":
                        angles.add(node.text)
                elif node.kind == "call" and node.text in CIRCULAR:
                    inside = node.children[0].core
                    terms = inside.children if inside.kind == "add" else [inside]
                    cores = ((t.children[0] if t.kind == "term" else t).core for t in terms)
                    angles |= {core.text for core in cores if core.kind == "name"}
    return Spelling(latex, frozenset(angles))
