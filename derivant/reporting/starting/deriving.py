"""Derives a document's equations again by a script's rules, from its laws alone.

A printed result says only where to go: which sources to use, and which symbol to solve for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import sympy as sp

from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.graph import DocumentGraph
from derivant.checking.entailment import entail
from derivant.checking.question import Context
from derivant.checking.terms import in_order
from derivant.codegen.naming import Names
from derivant.deriving import Derivation, deg
from derivant.deriving.graph import Options
from derivant.deriving.step import Step
from derivant.deriving.verifying import equation
from derivant.errors import DerivationError
from derivant.reporting.starting.laws import Scalars
from derivant.reporting.starting.recording import Recording

_OPERATIONS = 6_000_000
_MOST_SOURCES = 8
_UNTIDY = 1.2
"""How many times as long as the printed form a result may be, and not be simplified."""


class Rederived:
    """`made` has the script's step for each of the document's, and `symbols` its symbol for each."""

    def __init__(self, inferred: Inferred, names: Names) -> None:
        self._inferred, self._atoms = inferred, inferred.tracer.ledger.atoms
        self.graph = graph = DocumentGraph(inferred)
        scalars = Scalars(inferred, graph)
        self._rows, self._sources, self._fixing = scalars.rows, scalars.sources, scalars.fixing
        self.record = Recording(Derivation(graph.title))
        self.symbols: dict[sp.Symbol, sp.Symbol] = {}
        self.has_units = self._are_units_known()
        self._declare(names)
        self.made: dict[Step, Step] = {}
        for step in self._rows:
            if step in self._fixing:
                self._tried(partial(self._take, step))
                self._tried(partial(self._close, step))
            elif step.rule != "assume":
                self._derive(step)

    def _tried(self, work: Callable[[], None]) -> bool:
        def whole() -> None:
            with self.record.all_or_none():
                work()

        return not self._inferred.tracer.bounded(whole, _OPERATIONS)

    def _named(self) -> list[sp.Symbol]:
        cases = (step for step in self._rows if step.rule == "assume")
        rows = (self._rows[step] for step in (*self._fixing, *cases))
        return list(
            dict.fromkeys(s for row in rows for s in in_order(row) if not self._atoms[s].along)
        )

    def _are_units_known(self) -> bool:
        clashing = {link.owner for link in self._inferred.judge.survey.measurer.misfits}
        stated = (self.graph.origins[law].stated for law in self._fixing if law.graph)
        return self.graph.unmeasured.isdisjoint(self._named()) and clashing.isdisjoint(stated)

    def _declare(self, names: Names) -> None:
        d, unknowns = self.record.derivation, set(self._fixing.values())
        vanishing = {row.lhs for row in self._rows.values() if row.rhs == 0}
        for symbol in self._named():
            own = self.graph.quantities[symbol]
            unit = own.unit if self.has_units or own.range.angle else ""
            declare = d.unknown if symbol in unknowns else d.input
            options: Options = {"at_least": 0} if symbol in vanishing else {"above": 0}
            if unit == "deg":
                options["below"] = 90 * deg
            options["latex"] = own.latex
            self.symbols[symbol] = declare(
                names.fresh(symbol.name).name, own.meaning, unit, **options
            )
        integrals = (one for law in self._fixing for one in self._rows[law].atoms(sp.Integral))
        for bound in sorted({v for one in integrals for v in one.variables}, key=str):
            self.symbols[bound] = d.variable(names.fresh("u").name, "variable of integration")

    def _row(self, step: Step) -> sp.Eq:
        return equation(*(side.xreplace(self.symbols) for side in self._rows[step].args))

    def _take(self, law: Step) -> None:
        self.made[law] = self.record(
            "law", law.why + ", as it is printed" * bool(law.graph), self._row(law)
        )

    def _close(self, law: Step) -> None:
        """Solves a law for its unknown, so that it holds in the script's setting."""
        step, unknown = self.made[law], self.symbols[self._fixing[law]]
        for _ in range(_MOST_SOURCES):
            d = self.record.derivation
            givers = {s: one for s, one in d.givers().items() if s != unknown}
            within = [
                s
                for s in in_order(step.equation)
                if s in givers and unknown in d.setting().reach(s)
            ]
            if not within:
                break
            step = self.record("substitute", step, *(givers[s] for s in within))
        self._solved(step, unknown)

    def _solved(self, step: Step, unknown: sp.Expr) -> Step:
        if step.lhs == unknown and not step.rhs.has(unknown):
            return step
        return self.record("solve", step, unknown)

    def _derive(self, step: Step) -> None:
        inputs = self._sources.get(step, [])
        if not 0 < len(inputs) <= _MOST_SOURCES:
            return
        if not all(
            one in self.made or (one.rule == "assume" and one in self._rows) for one in inputs
        ):
            return
        goal = self._row(step).lhs
        starts = (one for one in inputs if one.rule != "assume")
        for start in sorted(
            starts, key=lambda one: (self.made[one].lhs != goal, self.made[one].lhs.is_Symbol)
        ):
            if self._tried(partial(self._derive_from, step, start, inputs)):
                return

    def _derive_from(self, step: Step, start: Step, inputs: Sequence[Step]) -> None:
        goal = self._row(step)
        rate = self._atoms[self._rows[step].lhs] if self._rows[step].lhs.is_Symbol else None
        along = [self.symbols[v] for v in rate.along] if rate else []
        subject = self.symbols[sp.Symbol(rate.head, real=True)] if rate and along else goal.lhs
        others = [self._source(one) for one in inputs if one is not start]
        result = self._eliminated(
            self.made[start], others, {*in_order(goal), *in_order(subject)}, subject
        )
        if result.equation.atoms(sp.Integral) - goal.atoms(sp.Integral):
            result = self.record("integrate", result, why="Work out the integral")
        if subject.is_Symbol or (result.lhs != subject and result.equation.has(subject)):
            with suppress(*[DerivationError] * (not subject.is_Symbol)):
                result = self._solved(result, subject)
        for variable in along:
            result = self.record(
                "differentiate", result, variable, why=f"Differentiate along {variable}"
            )
        if sp.count_ops(result.equation) > _UNTIDY * sp.count_ops(goal) + 1:
            result = self.record("simplify", result)
        claim = equation(result.lhs, goal.rhs) if along else goal
        is_reached = entail([result.equation], [claim], Context(prove=False)).verdict.holds
        is_flagged = self.graph.origins[step].is_flagged
        if result.rule == "law" or not (is_reached or (is_flagged and result.lhs == subject)):
            raise DerivationError("it leads elsewhere")
        self.made[step] = result

    def _source(self, step: Step) -> Step:
        if step.rule != "assume":
            return self.made[step]
        return self.record(
            "assume",
            *self._row(step).args,
            why=f"The case of {step.why}" if step.graph else step.why,
        )

    def _eliminated(
        self, step: Step, others: list[Step], wanted: set[sp.Symbol], subject: sp.Expr
    ) -> Step:
        """With each source put in, for a symbol that the result does not have if there is one."""
        cases = [one for one in others if one.rule == "assume"]
        others = [one for one in others if one not in cases]
        while others:
            held = set(in_order(step.equation)) - {subject}
            choices = {
                (other, s): (
                    s in wanted,
                    s != other.lhs,
                    any(o.rhs.has(s) for o in others if o is not other),
                )
                for other in others
                for s in in_order(other.equation)
                if s in held
            }
            if not choices:
                break
            other, symbol = min(choices, key=choices.__getitem__)
            step = self.record("substitute", step, self._solved(other, symbol))
            others = [one for one in others if one is not other]
        cases = [one for one in cases if step.equation.has(one.lhs)]
        return self.record("substitute", step, *cases) if cases else step
