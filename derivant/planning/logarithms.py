"""The base that a document means by `log`."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.following.links import Link
from derivant.planning.equations import without_units
from derivant.planning.formulas import LOG_BASE, Formulas
from derivant.reading.errors import NotRead

BASES = {"10": sp.Integer(10), "e": sp.E, "2": sp.Integer(2)}

_ROUNDING = 0.015
"""In powers of ten."""
_SIGNS = [
    ("e", r"natural log"),
    ("10", r"(?:common|decimal|base[- ](?:10|ten)) log|\blog\w* (?:\w+ ){0,2}base[- ](?:10|ten)"),
    ("10", r"\b[12]0(?:\s|\\[,;! ]|\\cdot|\\times)*\\log(?![_a-z])|\\ln(?![a-z])"),
    ("e", r"\\log_\{?10|\\lg(?![a-z])"),
    ("", r"\bbits?\b"),
    ("10", r"10\^\{[^{}]*[A-Za-z]|\bpH\b|\bdB\b|decibel|log cycle|\bdecade"),
    ("e", r"\\exp(?![a-z])|(?<![A-Za-z_\\])e\}?\^|likelihood"),
]
"""The first that the text has decides. One that writes ln as well keeps log for base 10."""


def base_of_log(links: Sequence[Link], formulas: Formulas, text: str) -> str:
    """A key of `BASES`, or nothing if the document does not show."""
    worked = set(_borne_out(links, formulas))
    if len(worked) == 1:
        return worked.pop()
    return next((base for base, sign in _SIGNS if re.search(sign, text)), "")


def _borne_out(links: Sequence[Link], formulas: Formulas) -> Iterator[str]:
    """The bases with which worked numbers come out, but for a change of unit by a power of ten."""
    for link in links:
        if link.is_equality and any(node.text == "log" for _, node in link.node.walk()):
            with suppress(NotRead, Undefined, ValueError, ZeroDivisionError):
                left, right = (without_units(formulas.scalar(s)) for s in link.node.children)
                fits = []
                for name, base in BASES.items():
                    value_of = Evaluator(Setting(), {LOG_BASE: float(base)})
                    gap = math.log10(value_of(left) / value_of(right))
                    fits += [name] * (abs(gap - round(gap)) < _ROUNDING)
                yield from fits * (len(fits) == 1)
