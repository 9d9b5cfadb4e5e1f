"""One calculated case as plain text."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from derivant.calculating.models import Calculation
from derivant.generated._runtime import Field
from derivant.names import pretty_unit


def calculation_text(calculation: Calculation) -> str:
    formula = calculation.formula
    given = list(_rows(formula.inputs, calculation.inputs))
    found = list(
        _rows([field for field in formula.results if not field.caution], calculation.results)
    )
    widths = [max(len(row[column]) for row in given + found) for column in range(3)]

    def table(rows: list[tuple[str, str, str, str]]) -> Iterator[str]:
        for name, value, unit, meaning in rows:
            yield f"  {name:<{widths[0]}}  {value:>{widths[1]}} {unit:<{widths[2]}}  {meaning}"

    lines = [f"{calculation.model}, given", *table(given), "gives", *table(found)]
    return "\n".join([*lines, *(f"caution: {caution}" for caution in calculation.cautions)]) + "\n"


def _rows(
    fields: Sequence[Field], values: Mapping[str, Any]
) -> Iterator[tuple[str, str, str, str]]:
    for field in fields:
        value = values[field.name]
        if isinstance(value, list):
            continue  # Points to draw, which the JSON form has.
        text = (
            ("yes" if value else "no") if field.flag else value if field.choices else f"{value:.6g}"
        )
        yield field.name, text, pretty_unit(field.unit), field.meaning
