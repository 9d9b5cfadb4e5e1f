"""Typos are planted in the LaTeX. Whether one changes the meaning is settled here, in floats,
by a wedge that shares no code with the derivation or the checker."""

import os
import random
import re
from functools import cache
from math import cos, isclose, radians, sin, tan

import pytest
import sympy as sp
from support import squeezed

from derivant.auditing.scripted.paired import equation_findings
from derivant.auditing.targets import load_paper
from derivant.checking.calculus import Differential, Rate
from derivant.reading.documents import Display, read_document
from derivant.reading.expressions import Builder
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_of
from derivant.reading.statements import statements

TYPOS_OF_EACH_KIND = int(os.environ.get("TYPOS_OF_EACH_KIND", "1"))
SYMBOLS = [
    r"\alpha",
    r"\beta",
    r"\theta",
    r"\phi",
    r"\delta",
    "H",
    "q",
    "R",
    "X",
    "Y",
    "AC",
    "BC",
    "P_a",
]
SYMBOL = r"\\alpha_\{cr\}|P_a|\\(?:alpha|beta|theta|phi|delta)|(?<![\\A-Za-z])[A-Z]{2}|(?<![\\a-zA-Z{])[HqRXYhrp](?![a-z])"
KINDS = {
    "symbol": (SYMBOL, lambda old, draw: draw.choice([s for s in SYMBOLS if s not in old]) + " "),
    "sign": (r"[+-]", lambda old, draw: "+" if old == "-" else "-"),
    "function": (
        r"\\(?:sin|cos|tan|cot)",
        lambda old, draw: draw.choice(
            [f for f in (r"\sin", r"\cos", r"\tan", r"\cot") if f != old]
        ),
    ),
    "exponent": (
        r"\\(?:sin|cos|cot)|(?<![\\A-Za-z])[HRXYq](?![a-z])",
        lambda old, draw: old + "^" + draw.choice("23") + " ",
    ),
    "factor": (
        r"(?<= )2(?= ?[\\p])|(?<=\{)2|(?<![\\A-Za-z])[HR](?![a-z])",
        lambda old, draw: draw.choice("34") if old == "2" else f"2{old}",
    ),
    "lost factor": (
        r"(?<=[A-Z)] )\\(?:sin|cos) \\[a-z]+(?:_\{cr\})?|(?<=\{)2 (?=\\)|q(?=H)",
        lambda old, draw: "",
    ),
}


@cache
def paper():
    return load_paper("inclined-surcharge")


@cache
def sound():
    printed = read_document(paper().document).displays
    return {
        display.label: display.latex
        for display in printed
        if display.label not in ("12", "15", "28")
    }


def finding(label, latex):
    (found,) = (
        f for f in equation_findings(paper(), [Display(latex, label, 1)], 60) if f.label == label
    )
    return found


def wedge():
    H, q = 5.3, 12.7
    theta, phi, delta, beta, alpha = map(radians, (77, 33, 19, 11, 58))
    AC = H * sin(theta + alpha) / (sin(theta) * sin(alpha - beta))
    C = (AC * cos(beta) - H / tan(theta), H + AC * sin(beta))
    BC, Y = C[1] / sin(alpha), (C[0] - H / tan(theta)) / 2
    P, R = (
        q * AC * sin(a) / sin(alpha - phi + theta - delta) for a in (alpha - phi, theta - delta)
    )
    X = (R * cos(phi) * BC / 2 - q * AC * Y) / (P * cos(delta))
    return {
        "H": H,
        "q": q,
        "θ": theta,
        "φ": phi,
        "δ": delta,
        "β": beta,
        "α": alpha,
        "α_cr": alpha,
        "AC": AC,
        "BC": BC,
        "AN": H / tan(theta) + H / tan(alpha),
        "AP": H / tan(theta) / cos(beta),
        "PQ": Y / cos(beta),
        "Y": Y,
        "P_a": P,
        "R": R,
        "X": X,
        "h": X * sin(theta),
        "r": BC / 2,
        "p": 3.1,
    }


def holds(latex):
    values, vocabulary = wedge(), paper().scope().vocabulary
    steps = {"α": 0.7, "p": 2 * values["p"] * tan(values["φ"]) * 0.7}
    for formula in readings(statements(latex, vocabulary)[0], latex, vocabulary):
        sides = [
            side.replace(Rate, lambda y, x: Differential(y) / Differential(x))
            .replace(Differential, lambda y: sp.Float(steps.get(str(y).removesuffix("_cr"), 0)))
            .xreplace(
                {sp.Symbol(name, real=True): sp.Float(value) for name, value in values.items()}
            )
            .doit()
            .evalf()
            for side in Builder({})(formula.links[0]).args
        ]
        if all(side.is_finite for side in sides) and isclose(*sides, rel_tol=1e-9):
            return True
    return False


def typos():
    draw = random.Random(2012)
    for label, latex in sound().items():
        for pattern, change in KINDS.values():
            sites = list(re.finditer(pattern, latex))
            for site in draw.sample(sites, min(len(sites), TYPOS_OF_EACH_KIND)):
                yield label, latex[: site.start()] + change(site[0], draw) + latex[site.end() :]


def shape(latex):
    """The formula's symbols and signs, whatever the order of its factors."""
    return sorted(re.sub(r"[·()\s]|_cr", "", plain_of(latex, paper().scope().vocabulary)))


def test_the_independent_wedge_agrees_with_the_sound_equations():
    assert all(holds(latex) for latex in sound().values())


def test_every_typo_is_refuted_and_nine_in_ten_are_undone():
    missed, undone, planted = [], 0, 0
    for label, latex in typos():
        found = finding(label, latex)
        if holds(latex):
            assert found.verdict != "refuted", latex
            continue
        planted += 1
        if found.verdict != "refuted":
            missed.append((latex, found.verdict, found.reason))
        assert [repair.latex for repair in found.repairs if not holds(repair.latex)] == [], latex
        undone += any(shape(repair.latex) == shape(sound()[label]) for repair in found.repairs[:3])
    print(f"{planted} typos, {planted - len(missed)} refuted, {undone} undone")
    assert not missed
    assert planted > 75
    assert undone >= 0.9 * planted


def swapped_sides(latex):
    left, right = re.sub(r"\\(begin|end)\{aligned\}|\\\\|&|[.,]\s*(?=$|\\end)", " ", latex).split(
        "="
    )
    return f"{right} = {left}"


REWRITINGS = {
    "sides swapped": swapped_sides,
    "all on one side": lambda latex: "{} - ({}) = 0".format(*swapped_sides(latex).split("=")),
    "both sides doubled": lambda latex: "2({}) = \\frac{{{}}}{{0.5}}".format(
        *swapped_sides(latex).split("=")
    ),
    "cotangents spelt out": lambda latex: re.sub(
        r"\\cot ?(\\[a-z]+(?:_\{cr\})?|\([^()]*\))", r"\\frac{\\cos\1}{\\sin\1}", latex
    ),
    "sines expanded": lambda latex: re.sub(
        r"\\sin\((\\\S+) - (\\\w+)\)", r"[\\sin \1 \\cos \2 - \\cos \1 \\sin \2]", latex
    ),
    "other spellings": lambda latex: (
        latex.replace(r"\phi", r"\varphi")
        .replace(r"\frac", r"\dfrac")
        .replace("180", r"\pi")
        .replace(r"\theta", "θ")
    ),
}


@pytest.mark.parametrize("name", REWRITINGS)
def test_a_correct_rewriting_is_proved(name):
    rewritten = {label: REWRITINGS[name](latex) for label, latex in sound().items()}
    changed = {
        label: latex
        for label, latex in rewritten.items()
        if squeezed(latex) != squeezed(sound()[label])
    }
    assert len(changed) > 5
    assert {
        latex: found.verdict
        for label, latex in changed.items()
        if (found := finding(label, latex)).verdict != "proved"
    } == {}
