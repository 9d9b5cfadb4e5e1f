"""Learns which runs of letters are one name, and how the document writes each of its names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from derivant.auditing.inference.senses import Senses
from derivant.auditing.inference.slips import Notation
from derivant.auditing.inference.stated import Stated
from derivant.names import VARIANTS, latex_name
from derivant.reading import lexicon
from derivant.reading.calls import CIRCULAR
from derivant.reading.documents import Manuscript
from derivant.reading.documents.glossary import Entry
from derivant.reading.survey import surveyed
from derivant.reading.vocabulary import Vocabulary

_MOST_SURVEYED = 600
_SUBSCRIPT = r"_\s*(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|.)"
_NOT_LETTERS = re.compile(r"\\(?:text|math|operatorname|begin|end)\w*\*?\s*\{[^{}]*\}|\\[A-Za-z]+")
_CAPITALS = re.compile(r"[A-Z]+(?![A-Z_'])")
_SUBJECT = re.compile(r"(?:\A|\\\\|,|\\q?quad)[\s&]*([A-Za-z]{2,3})[\s&]*=")


def vocabulary_of(
    manuscript: Manuscript, learnt: Sequence[Entry], symbols: Sequence[Entry], in_prose: set[str]
) -> Vocabulary:
    sources = list(dict.fromkeys(display.latex for display in manuscript.equations))
    defined = {entry.name for entry in learnt if entry.is_definition}
    names = _long_names(sources, defined, in_prose)
    names |= {"e"} & {
        entry.name
        for entry in learnt
        if entry.meaning and not re.search("log|euler|expon", entry.meaning, re.I)
    }
    names |= {entry.name for entry in symbols}
    functions = frozenset(entry.name for entry in symbols if entry.is_function)
    known = Vocabulary(
        frozenset(names | _one_shape(sources, defined)), functions=functions, bare_sums=True
    )
    whole = surveyed(sources[:_MOST_SURVEYED], "", known)
    return replace(
        known,
        names=known.names | (whole.names - {"d", "Δ"}),
        functions=whole.functions - {entry.name for entry in symbols if not entry.is_function},
        variable_functions=whole.variable_functions,
        labelled=whole.labelled,
        is_whole_text=True,
    )


def _long_names(sources: Iterable[str], defined: set[str], in_prose: set[str]) -> set[str]:
    """AC is one length unless A and C are symbols too, as P and V are in PV = nRT."""
    bare = [_NOT_LETTERS.sub(" ", re.sub(_SUBSCRIPT, "_", source)) for source in sources]
    runs = {run for text in bare for run in _CAPITALS.findall(text)}
    subjects = {run for source in sources for run in _SUBJECT.findall(source)}
    listed = {name for name in defined if len(name) in (2, 3) and name.isascii() and name.isalpha()}
    names = set()
    for run in {run for run in runs if len(run) in (2, 3)} | subjects | listed:
        rest = " ".join(bare).replace(run, " ")
        alone = set(re.findall(r"[a-z](?![_'])|(?<![A-Z])[A-Z](?![A-Z_'])", rest)) | defined
        apart = sum(letter in alone for letter in run)
        is_word = (
            run in lexicon.FUNCTIONS
            or (run[0] == "d" and run not in defined)
            or re.fullmatch("d.", run)
        )
        signs = (run in in_prose) + (run in subjects) + 2 * (run in listed)
        if not is_word and (
            apart == 0
            or (signs and apart < len(run) and (run.isupper() or run in listed))
            or signs > 2
        ):
            names.add(run)
    # A run such as qAC or ABH is a known name beside a letter.
    return {
        name
        for name in names
        if name in in_prose | subjects or not any(n in name for n in names - {name})
    }


def _one_shape(sources: Sequence[str], defined: set[str]) -> set[str]:
    """The letters whose two shapes, such as those of φ, the text does not tell apart."""
    return {
        plain
        for shape, plain in VARIANTS.items()
        if not {shape, plain} <= defined
        and any(plain in s or latex_name(plain) in s for s in sources)
    }


def notation_of(statements: Sequence[Stated], senses: Senses) -> Notation:
    latex: dict[str, str] = {}
    angles = set()
    for stated in statements:
        for link in stated.readings[0].links if stated.readings else ():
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
    return Notation(latex, frozenset(angles))
