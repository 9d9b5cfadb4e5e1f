"""What a script asks to have generated: functions, their results and their properties."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import sympy as sp

from derivant.checking.functions import Computed
from derivant.deriving.derivation import Derivation
from derivant.deriving.graph import Source, exact
from derivant.deriving.step import Assumptions

_COUNT = count(1)


class Changed(sp.Function):  # type: ignore[misc]
    """A result when some inputs have other values: (result, input, value, input, value...)."""

    is_real = True

    @property
    def changes(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.args[1::2], self.args[2::2], strict=True))


def changed(result: sp.Symbol, changes: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """In a property: `changed(P, {H: 2 * H})` is what P would be at twice the H."""
    return Changed(result, *(exact(part) for change in changes.items() for part in change))


@dataclass(frozen=True)
class Property:
    """A relation among a function's inputs and results, which becomes a Hypothesis test.

    `where` fixes some inputs, and `when` limits the cases that it is claimed for.
    """

    name: str
    relation: sp.Rel
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    when: sp.Basic = sp.true


@dataclass(frozen=True)
class Function:
    """A function to generate. A kernel is an unguarded one, in radians, for a search to call."""

    name: str
    summary: str
    derivation: Derivation
    case: Assumptions
    inputs: tuple[sp.Symbol, ...]
    results: Mapping[str, sp.Basic]
    properties: tuple[Property, ...] = ()
    notes: str = ""
    cautions: Mapping[str, str] = field(default_factory=dict)
    search: bool = False
    is_kernel: bool = False
    slopes: tuple[sp.Symbol, ...] = ()


class Model:
    """One generated module. `description` becomes its docstring.

    `search` is the file of a module that finds what has no closed form, by calling the kernels.
    It is copied beside the generated code.
    """

    def __init__(self, name: str, description: str, search: Path | None = None) -> None:
        self.name = name
        self.description = description
        self.search = search
        self.functions: list[Function] = []
        self.kernels: list[Function] = []

    def function(
        self,
        name: str,
        summary: str,
        derivation: Derivation,
        *,
        inputs: Sequence[sp.Symbol],
        results: Mapping[str, sp.Basic],
        given: Iterable[Source] = (),
        properties: Iterable[Property] = (),
        notes: str = "",
        cautions: Mapping[str, str] | None = None,
    ) -> None:
        """Add a function. With one result it returns that, and with more a record.

        `cautions` maps a true-or-false result to what the user is told when it is false. In a
        model with a search, the search's function of the same name computes the results.
        """
        case, search = derivation.case(given), self.search is not None
        self.functions.append(
            Function(
                name,
                summary,
                derivation,
                case,
                tuple(inputs),
                dict(results),
                tuple(properties),
                notes,
                cautions or {},
                search,
            )
        )

    def kernel(
        self,
        name: str,
        summary: str,
        derivation: Derivation,
        *,
        inputs: Sequence[sp.Symbol],
        results: Sequence[sp.Symbol],
        slopes: Sequence[sp.Symbol] = (),
        given: Iterable[Source] = (),
    ) -> None:
        """Add a kernel. It returns its results, then each one's derivative by each of `slopes`.

        With slopes it takes floats, for a gradient search. Without, it takes arrays.
        """
        named = {symbol.name: symbol for symbol in results}
        case = derivation.case(given)
        self.kernels.append(
            Function(
                name,
                summary,
                derivation,
                case,
                tuple(inputs),
                named,
                is_kernel=True,
                slopes=tuple(slopes),
            )
        )


def computed(function: Callable[..., Any], **arguments: sp.Expr) -> sp.Expr:
    """What a solver gives for these arguments, for use in a table or a claim."""

    @cache
    def compute(*values: float) -> float:
        # Rounding takes out what the trip through radians has put in.
        return float(function(**{n: round(v, 10) for n, v in zip(arguments, values, strict=True)}))

    kind: Any = type(f"computed_{next(_COUNT)}", (Computed,), {"compute": staticmethod(compute)})
    return kind(*map(exact, arguments.values()))
