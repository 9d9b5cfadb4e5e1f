"""What a script asks to have generated: functions, their results and their properties."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from derivant.deriving.derivation import Derivation
from derivant.deriving.graph import Source, exact
from derivant.deriving.step import Assumptions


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
    name: str
    summary: str
    derivation: Derivation
    case: Assumptions
    inputs: tuple[sp.Symbol, ...]
    results: Mapping[str, sp.Symbol]
    properties: tuple[Property, ...]
    notes: str
    cautions: Mapping[str, str]
    search: None = None
    is_kernel: bool = False
    slopes: tuple[sp.Symbol, ...] = ()


class Model:
    """One generated module. `description` becomes its docstring."""

    def __init__(self, name: str, description: str) -> None:
        self.name = name
        self.description = description
        self.functions: list[Function] = []

    def function(
        self,
        name: str,
        summary: str,
        derivation: Derivation,
        *,
        inputs: Sequence[sp.Symbol],
        results: Mapping[str, sp.Symbol],
        given: Iterable[Source] = (),
        properties: Iterable[Property] = (),
        notes: str = "",
        cautions: Mapping[str, str] | None = None,
    ) -> None:
        """Add a function. With one result it returns that, and with more a record.

        `cautions` maps a true-or-false result to what the user is told when it is false.
        """
        case = derivation.case(given)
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
            )
        )
