"""What a script may declare about its lesson. All else comes from the derivation's graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from derivant.auditing.scripted.paper import Paper
from derivant.deriving.derivation import Derivation
from derivant.deriving.graph import Source, exact
from derivant.deriving.step import Assumptions, Step
from derivant.errors import DerivationError

if TYPE_CHECKING:
    from derivant.teaching.sketching import Sketch

Values = Mapping[sp.Symbol, float | sp.Expr]
"""A plain number for an angle is in degrees. An expression may use the other symbols."""

Search = Callable[[Mapping[sp.Symbol, float]], Mapping[sp.Symbol, Any]]


@dataclass(frozen=True)
class Slider:
    """Moves a symbol between two values, and plots a quantity against it.

    It starts at `start`, or else at the symbol's value in the worked example.
    """

    symbol: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    plot: sp.Symbol
    start: sp.Expr | None = None


@dataclass(frozen=True)
class Illustration:
    caption: str
    panels: Sequence[Callable[[Sketch], None]]
    slider: Slider | None


@dataclass(frozen=True)
class Chart:
    label: str
    caption: str
    y: Mapping[str, sp.Expr]
    y_name: str | sp.Symbol
    x: tuple[sp.Symbol, sp.Expr, sp.Expr]
    curves: Mapping[sp.Symbol, Sequence[float | sp.Expr]]
    stated: Values
    chosen: Values
    case: Assumptions
    points: int
    downward: bool


@dataclass
class Section:
    title: str
    text: str
    steps: Sequence[Step] = ()
    figures: list[Illustration | Chart] = field(default_factory=list)


class Lesson:
    """A derivation as it is to be taught. With no section, every step is shown in order.

    `given` is the special case that is taught: a symbol that it sets to a number is put in
    throughout. `example` has the worked example's numbers, which a reader may change, and `search`
    gives from them those that only a search can find. `results` are what the lesson sets out to
    find, each a symbol or the step whose form is to be shown. `names` maps a symbol to other LaTeX. With a `paper`, its printed equations are shown.
    """

    def __init__(
        self,
        derivation: Derivation,
        problem: str = "",
        *,
        title: str = "",
        paper: Paper | None = None,
        given: Iterable[Source] = (),
        example: Values | None = None,
        search: Search | None = None,
        results: Iterable[Source] = (),
        names: Mapping[sp.Symbol, str] | None = None,
    ) -> None:
        self.derivation = derivation
        self.title = title or derivation.title
        self.paper = paper
        self.case = derivation.case(given)
        self.example = dict(example or {})
        self.search = search
        self.results = list(results)
        self._own_names = dict(names or {})
        self.opening = Section("The problem", problem)
        self.sections: list[Section] = []
        self.charts: list[Chart] = []
        self.notes: dict[Step, str] = {}
        self.reasons: dict[Step, str] = {}
        self.forms: dict[Step, sp.Rel] = {}
        self._check_declared(
            [*self.example, *self._own_names]
            + [r.lhs if isinstance(r, Step) else r for r in self.results]
        )

    @property
    def names(self) -> dict[sp.Symbol, str]:
        return {s: q.latex for s, q in self.derivation.quantities.items()} | self._own_names

    def section(self, title: str, text: str, steps: Iterable[Source]) -> None:
        """These steps in this order, each after those that it rests on and that are still unseen."""
        self.sections.append(Section(title, text, [self._own(source) for source in steps]))

    def note(self, source: Source, text: str = "", *, why: str = "") -> None:
        """More words under a step's reason, or another reason in its place."""
        step = self._own(source)
        self.notes[step] = text or self.notes.get(step, "")
        self.reasons[step] = why or self.reasons.get(step, step.why)

    def shorten(self, source: Source, form: sp.Expr) -> None:
        """Show a step with another right side, which must be proved equal to its own."""
        step, aside = self._own(source), self.derivation.extend(self.title)
        # Integrals are slow to decide and cases hard to prove, but regrouped terms need neither.
        if step.rhs.has(sp.Integral, sp.Piecewise):
            spelt_out = aside.setting(step.assumptions).expand(
                exact(form), keep=step.rhs.atoms(sp.Symbol)
            )
            if sp.expand(spelt_out - step.rhs) == 0:
                self.forms[step] = step.equation.func(step.lhs, exact(form), evaluate=False)
                return
        self.forms[step] = aside.rewrite(step, form, step.why).equation

    def merge(self, *sources: Source) -> None:
        """Show each of these steps as one with the step that it only tidies."""
        for step in map(self._own, sources):
            if not step.inputs or step.inputs[0].lhs != step.lhs:
                raise DerivationError(f"“{step.why}” does not restate an earlier step")
            self.forms[step.inputs[0]] = self.forms.get(step, step.equation)

    def figure(
        self, caption: str, *panels: Callable[[Sketch], None], slider: Slider | None = None
    ) -> None:
        """A figure for the latest section, or for the problem. Each panel draws on a sketch."""
        if not panels and slider is None:
            raise DerivationError("a figure needs a panel to draw, or a slider")
        self._check_declared([slider.symbol, slider.plot] if slider else [])
        self._latest.figures.append(Illustration(caption, panels, slider))

    def chart(
        self,
        caption: str,
        y: sp.Symbol | tuple[str, Mapping[str, sp.Expr]],
        x: tuple[sp.Symbol, sp.Expr, sp.Expr],
        *,
        label: str = "",
        curves: Mapping[sp.Symbol, Sequence[float | sp.Expr]] | None = None,
        stated: Values | None = None,
        chosen: Values | None = None,
        given: Iterable[Source] = (),
        points: int = 41,
        downward: bool = False,
    ) -> None:
        """A plot of a symbol, or of named expressions on a named axis, as x goes from low to high.

        With a `label` it is a paper's design chart: `stated` has the values that the paper gives,
        and `chosen` those that it does not. With none it is a figure of the latest section, for
        the worked example. `downward` puts x on an axis that points down, as for a depth.
        """
        name, lines = y if isinstance(y, tuple) else (y, {"": y})
        values = (curves or {}, stated or {}, chosen or {})
        self._check_declared([x[0], *(symbol for some in values for symbol in some)])
        case = self.case | self.derivation.case(given)
        chart = Chart(label, caption, lines, name, x, *values, case, points, downward)
        if label:
            self.charts.append(chart)
        else:
            self._latest.figures.append(chart)

    @property
    def _latest(self) -> Section:
        return self.sections[-1] if self.sections else self.opening

    def _own(self, source: Source) -> Step:
        step = self.derivation[source]
        if step not in self.derivation.steps:
            raise DerivationError(f"“{step.why}” is a step of another derivation")
        return step

    def _check_declared(self, symbols: Iterable[sp.Symbol]) -> None:
        for symbol in symbols:
            if symbol not in self.derivation.quantities:
                raise DerivationError(f"{symbol} is no symbol of the lesson's derivation")


@dataclass(frozen=True)
class Course:
    """Lessons that are handed out as one."""

    title: str
    lessons: Sequence[Lesson]
