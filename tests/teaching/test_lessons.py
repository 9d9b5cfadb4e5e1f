"""The built-in lessons: what they print is what was derived, and their numbers are the solvers'."""

import random
import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest
import sympy as sp
from support import ROOT

from derivant import library
from derivant.auditing.scope import Scope
from derivant.checking.functions import Member
from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.deriving.printing import MARK_OFF, MARK_ON
from derivant.deriving.typesetting import Typesetter
from derivant.generated import classical, inclined_wall, line_load, seismic_passive, strip_load
from derivant.reading.expressions import Builder
from derivant.reading.meaning import readings
from derivant.reading.statements import statements
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.breaking import pieces
from derivant.reporting.pages.drawing import Label
from derivant.reporting.pages.formulas import fit_to_show
from derivant.teaching.example import Example, shown_value
from derivant.teaching.figures import Illustrator
from derivant.teaching.outline import Outline
from derivant.teaching.targets import course_of, lesson_ids
from derivant.teaching.worked import Working

TARGETS = [*library.paper_ids(), "classical"]
SCRIPTS = [str(ROOT / "examples" / f"{name}.py") for name in ("beam", "pipe", "pendulum")]
PLAIN_NAME = re.compile(r"(\\[A-Za-z]+|[A-Za-z]+)(_(\w|\{[\w,\\]+\}))?")
CASES = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}")


@cache
def lessons(target):
    return course_of(target).lessons


@cache
def prepared(lesson):
    """A name that is itself a formula, such as dp/ds, is swapped for one that a reader takes whole."""
    names = {
        symbol: name if PLAIN_NAME.fullmatch(name) else rf"\Xi_{{{place}}}"
        for place, (symbol, name) in enumerate(lesson.names.items())
    }
    outline = Outline(lesson)
    for family in {m.args[0] for r in outline.shown.values() for m in r.atoms(Member)}:
        names[family] = (
            "\\"
            + ["Gamma", "Lambda", "Theta", "Pi", "Upsilon", "Psi", "Omega"][
                sorted((s for s in names if is_family(lesson, s)), key=str).index(family) % 7
            ]
        )
    setting = lesson.derivation.setting(lesson.case)
    example = Example(lesson, {})
    return outline, example, Typesetter(names, setting, example.evaluator())


def is_family(lesson, symbol):
    definition = lesson.derivation.setting().definitions.get(symbol)
    is_free = lesson.derivation.quantities[symbol].range.family and symbol.name != "eta"
    return is_free or isinstance(definition, sp.Lambda)


def read(latex, scope, value_of):
    """Both sides, by the audit's own reader. Of some cases, the one that applies is read."""

    def holds(condition):
        return all(value_of(read(c, scope, value_of)) for c in condition.split(r"\text{ and }"))

    def applying(cases):
        rows = (row.split("&") for row in cases[1].split("\\\\"))
        value = next(v for v, c in rows if "otherwise" in c or holds(c.replace(r"\text{if }", "")))
        return rf"\left({value}\right)"

    latex = CASES.sub(applying, latex)
    (statement,) = statements(latex, scope.vocabulary)
    builder = Builder(scope.meanings)
    relation = builder(next(readings(statement, latex, scope.vocabulary)).links[0])
    assert not builder.strangers, latex
    return relation


def scope_of(relation, typeset):
    """It knows every name of the lesson, so that `P Q` must not come out as the length `PQ`."""
    notation = {name: symbol for symbol, name in typeset.names.items()}
    index = sp.Symbol("i", real=True)
    for family in {member.args[0] for member in relation.atoms(Member)}:
        del notation[typeset.names[family]]
        notation[f"{typeset.names[family]}_i"] = Member(family, index)
    return Scope(Setting(), notation)


def anywhere(relation):
    """Unrelated values for every symbol, at which no misprint can cancel."""
    for seed in range(12):
        draw = random.Random(seed)
        point = {s: draw.uniform(0.1, 0.7) for s in sorted(relation.atoms(sp.Symbol), key=str)}
        point |= {s: 3 for s in point if s.name in ("n", "i") and relation.has(Member)}
        for family in sorted({member.args[0] for member in relation.atoms(Member)}, key=str):
            point[family] = [draw.uniform(0.1, 0.7) for _ in range(5)].__getitem__
        yield Evaluator(Setting(), point)


def agreements(latex, scope, relation, evaluators):
    count = 0
    for value_of in evaluators:
        with suppress(Undefined, IndexError):
            expected = [value_of(side) for side in relation.args]
            back = read(latex, scope, value_of)
            assert back.rel_op == relation.rel_op
            assert [value_of(side) for side in back.args] == pytest.approx(expected, 1e-8, 1e-8), (
                latex
            )
            count += 1
            if count == 2 and not relation.has(sp.Piecewise):
                break
    return count


def test_every_paper_has_a_lesson():
    assert set(TARGETS) <= set(lesson_ids())


@pytest.mark.parametrize("target", [*TARGETS, *SCRIPTS], ids=lambda target: Path(target).name)
def test_every_typeset_step_reads_back_as_the_step_itself(target):
    for lesson in lessons(target):
        outline, example, typeset = prepared(lesson)
        for step, shown in outline.shown.items():
            if isinstance(shown.rhs, sp.Lambda):
                index = sp.Symbol("i", real=True)
                shown = sp.Eq(Member(shown.lhs, index), shown.rhs(index), evaluate=False)
            latex, scope = typeset(shown), scope_of(shown, typeset)
            count = agreements(latex, scope, shown, anywhere(shown))
            if not isinstance(step.rhs, sp.Lambda):
                here = example.evaluator(step.assumptions)
                count += agreements(latex, scope, step.equation, [here])
            assert count, latex


def test_the_reading_back_sees_a_lost_bracket():
    (lesson,) = lessons("line-load")
    outline, _, typeset = prepared(lesson)
    shown = next(r for r in outline.shown.values() if "(Q + W)" in typeset(r))
    misprint = typeset(shown).replace("(Q + W)", "Q + W")
    with pytest.raises(AssertionError):
        agreements(misprint, scope_of(shown, typeset), shown, anywhere(shown))


@pytest.mark.parametrize("target", TARGETS)
def test_marks_change_nothing_else(target):
    for lesson in lessons(target):
        outline, _, typeset = prepared(lesson)
        for step, shown in outline.shown.items():
            for earlier in outline.inputs[step][:1]:
                marked = typeset(shown, since=outline.written(earlier))
                assert marked.replace(MARK_ON, "").replace(MARK_OFF, "") == typeset(shown)
                assert fit_to_show(marked).count(MARK_ON) == marked.count(MARK_ON)


@pytest.mark.parametrize("target", TARGETS)
def test_each_line_of_the_example_can_be_checked_on_a_calculator(target):
    checked = 0
    for lesson in lessons(target):
        outline, example, typeset = prepared(lesson)
        blocks = Working(lesson, outline, example, typeset).blocks
        for line in (f.latex for own in blocks.values() for f in own if isinstance(f, b.Formula)):
            assert "".join(pieces(line)).replace("{}", "") == line
            if len(parts := line.split(" = ")) == 3:
                value_of = Evaluator(Setting(), {})
                number = parts[2].partition(r"\;")[0]
                claim = read(f"{parts[1]} = {number}", Scope(Setting()), value_of)
                # Each number has four figures, and a difference of near ones has fewer.
                assert value_of(claim.lhs) == pytest.approx(value_of(claim.rhs), 0.01, 2e-3), line
                checked += 1
    assert checked > 15


@pytest.mark.parametrize("target", TARGETS)
def test_every_printed_equation_has_a_step_to_stand_under(target):
    for lesson in lessons(target):
        outline = prepared(lesson)[0]
        for pairing in lesson.paper.pairings.values() if lesson.paper else ():
            assert all(step in outline.entries for step in pairing.steps), pairing.label
        for step, inputs in outline.inputs.items():
            assert all(
                outline.entries[own].number <= outline.entries[step].number for own in inputs
            )


WALL = {"H": 7.5, "gamma": 19, "phi": 34, "delta": 12}
SHAKEN = WALL | {"c": 8, "adhesion": 3, "kh": 0.2, "kv": 0.05}
ANGLES = {"phi": 34, "delta": 12, "theta": 82, "beta": 9}


@pytest.mark.parametrize(
    ("target", "part", "name", "values", "solver"),
    [
        ("inclined-surcharge", 0, "h", ANGLES | {"H": 5, "q": 30}, lambda **v: inclined_wall.solve(gamma=0, **v).height),
        ("combined-load", 0, "P", WALL | {"q": 30, "theta": 75}, lambda **v: inclined_wall.solve(**v).thrust),
        ("line-load", 0, "P", WALL | {"Q": 80, "x": 5}, lambda **v: line_load.solve(**v).thrust),
        ("line-load", 0, "P", WALL | {"Q": 80, "x": 40}, lambda **v: line_load.solve(**v).thrust),
        ("strip-load", 0, "P_a", WALL | {"c": 4, "q": 200, "a": 2, "b": 2}, lambda **v: strip_load.solve(blocks=4, **v).thrust),
        ("seismic-passive", 1, "P", SHAKEN, lambda **v: seismic_passive.solve(**v).thrust),
        ("seismic-passive", 1, "P", SHAKEN | {"delta": 0, "adhesion": 0, "kh": 0, "kv": 0}, lambda **v: seismic_passive.solve(**v).thrust),
        ("rankine", 0, "K_p", {"phi": 34, "beta": 9}, classical.rankine_passive),
        ("coulomb", 0, "K", ANGLES, classical.coulomb_active),
        ("mononobe-okabe", 1, "K", ANGLES | {"kh": 0.2, "kv": 0.1}, classical.mononobe_okabe_passive),
    ],
)  # fmt: skip
def test_the_example_with_a_readers_numbers_gives_what_the_solver_does(
    target, part, name, values, solver
):
    lesson = lessons(target)[part]
    symbols = {symbol.name: symbol for symbol in lesson.derivation.quantities}
    example = Example(lesson, {symbols[own]: value for own, value in values.items()})
    assert shown_value(example.evaluator(), symbols[name]) == pytest.approx(solver(**values), 1e-4)


@pytest.mark.parametrize("target", ["inclined-surcharge", "combined-load", "line-load", "coulomb"])
def test_the_slider_starts_on_the_critical_plane(target):
    for lesson in lessons(target):
        (figure,) = (f for s in lesson.sections for f in s.figures if getattr(f, "slider", None))
        slider = Illustrator(lesson, *prepared(lesson)[1:]).figure(figure, "Figure").slider
        extreme = "the least" if "passive" in lesson.title else "the largest"
        assert [n for n, words in enumerate(slider.readouts) if extreme in words] == [slider.start]


@pytest.mark.parametrize("target", TARGETS)
def test_every_figure_is_drawn_with_no_label_on_another(target):
    for lesson in lessons(target):
        illustrator = Illustrator(lesson, *prepared(lesson)[1:])
        figures = [f for section in (lesson.opening, *lesson.sections) for f in section.figures]
        assert lesson.opening.figures
        for figure in (*figures, *(replace(chart, points=2) for chart in lesson.charts)):
            drawn = illustrator.figure(figure, "Figure")
            assert isinstance(drawn, b.Figure), figure.caption
            for drawing in (frame for panel in drawn.panels for frame in panel[::4]):
                labels = [s for s in drawing.shapes if isinstance(s, Label) and not s.turned]
                for one, other in combinations(labels, 2):
                    (a, z), (c, d) = one.corners, other.corners
                    across = min(z.real, d.real) - max(a.real, c.real)
                    down = min(z.imag, d.imag) - max(a.imag, c.imag)
                    assert min(across, down) < 3, (figure.caption, one.words, other.words)


def test_a_design_chart_does_not_change_with_the_readers_numbers():
    (lesson,) = lessons("combined-load")
    _, example, typeset = prepared(lesson)
    changed = Example(lesson, {symbol: 1.1 * example.point[symbol] for symbol in lesson.example})
    for chart in lesson.charts[::3]:
        first, second = (
            Illustrator(lesson, e, typeset).figure(chart, "") for e in (example, changed)
        )
        curves = [
            [s.points for s in f.stills[0].shapes if "series" in getattr(s, "style", "")]
            for f in (first, second)
        ]
        assert [pytest.approx(points) for points in curves[0]] == curves[1]
    assert "We chose" in b.plain(
        Illustrator(lesson, example, typeset).figure(lesson.charts[0], "").caption
    )
