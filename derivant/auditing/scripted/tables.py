"""Judges each cell of a printed table."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from pathlib import Path

import sympy as sp

from derivant.auditing.digits import Printed
from derivant.auditing.finding import Finding
from derivant.auditing.scope import Scope
from derivant.auditing.scripted.cases import Calculator, Case
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.errors import InputError
from derivant.reading.files import read_text


@dataclass(frozen=True, eq=False)
class Table:
    """A CSV file whose columns are inputs, cells to judge, or values quoted from others."""

    label: str
    path: Path
    scope: Scope
    inputs: Mapping[str, sp.Symbol]
    cells: Mapping[str, sp.Expr]
    quoted: Mapping[str, sp.Expr] = field(default_factory=dict)
    stated: Case = field(default_factory=dict)
    caveat: str = ""
    sources: Mapping[str, str] = field(default_factory=dict)
    instead: Mapping[str, Mapping[str, sp.Expr]] = field(default_factory=dict)

    @cached_property
    def rows(self) -> list[Row]:
        text = read_text(self.path)
        separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        records = [(reader.line_num, [cell.strip() for cell in record]) for record in reader]
        records = [(line, record) for line, record in records if any(record)]
        if len(records) < 2:
            raise InputError(f"{self.path} needs a line of column names, and a row below it")
        (_, header), *body = records
        columns = [*self.inputs, *self.cells, *self.quoted]
        for name in columns:
            if header.count(name) != 1:
                count = "more than one" if name in header else "no"
                found = ", ".join(map(repr, header))
                raise InputError(
                    f"{self.path} has {count} column {name!r}; its first line has {found}"
                )
        rows = []
        for line, record in body:
            if any(record[len(header) :]):
                raise InputError(
                    f"{self.path}, line {line}: it has more cells than there are columns"
                )
            cells = zip(header, record, strict=False)
            try:
                numbers = {
                    name: Printed.of(cell) for name, cell in cells if cell and name in columns
                }
            except ValueError as error:
                raise InputError(f"{self.path}, line {line}: {error}") from None
            rows.append(Row(self, line, numbers))
        return rows

    @property
    def cases(self) -> list[Case]:
        return [row.case for row in self.rows]


@dataclass(frozen=True, eq=False)
class Row:
    table: Table
    line: int
    numbers: Mapping[str, Printed]

    @cached_property
    def case(self) -> Case:
        given = {
            s: self.numbers[name].value
            for name, s in self.table.inputs.items()
            if name in self.numbers
        }
        return {**self.table.stated, **given}

    @property
    def place(self) -> str:
        """The inputs that stand to the left of the first result."""
        keys = takewhile(
            lambda name: name not in {**self.table.cells, **self.table.quoted}, self.numbers
        )
        return self.table.scope.place(
            {self.table.inputs[name]: self.numbers[name].value for name in keys}
        )


class Cell:
    """One printed number, beside the quantity that its column is said to hold."""

    def __init__(self, row: Row, column: str, implied: Case) -> None:
        self.row = row
        self.column = column
        self.printed = row.numbers[column]
        self.quantity = {**row.table.quoted, **row.table.cells}[column]
        self.is_quoted = column in row.table.quoted
        self._case = {**implied, **row.case}
        self.calculate = Calculator(row.table.scope, self._case)
        self.computed = self.calculate.or_nan(self.quantity)

    def verdict_as(self, quantity: sp.Expr, factor: float = 1.0) -> Verdict:
        """The verdict that the cell would have if it held this quantity times a factor."""
        computed = factor * self.calculate.or_nan(quantity)
        verdict = self.printed.verdict(computed)
        if verdict in (Verdict.CLOSE, Verdict.REFUTED):
            return self.printed.verdict(computed, factor * self._slack(quantity))
        return verdict

    @cached_property
    def verdict(self) -> Verdict:
        return self.verdict_as(self.quantity)

    @property
    def lacks_input(self) -> bool:
        """Whether the table alone says too little to compute the cell."""
        return Calculator(self.row.table.scope, self.row.case).lacks_input(self.quantity)

    def finding(self, cause: str = "", conditions: tuple[str, ...] = ()) -> Finding:
        verdict, scope = self.verdict, self.row.table.scope
        if verdict == Verdict.UNDECIDED:
            reason = self._why_no_value()
        elif verdict == Verdict.CONFIRMED:
            exact = self.printed.verdict(self.computed).holds
            reason = "it agrees to its digits" + (
                "" if exact else ", given the rounding of its inputs"
            )
        else:
            reason = f"the derivation gives {self.printed.beside(self.computed)}, so {self.printed.miss(self.computed)}"
        if self.is_quoted and verdict.accuses:
            verdict, reason = (
                Verdict.UNDECIDED,
                f"it is quoted from other work, and only compared: {reason}",
            )
        elif self.row.table.caveat and verdict.accuses:
            verdict, cause = Verdict.UNDECIDED, cause or self.row.table.caveat
        return Finding(
            "cell",
            f"Table {self.row.table.label}, {self.column} at {self.row.place}",
            self.printed.value,
            verdict,
            f"{reason}; {cause}" if cause else reason,
            line=self.row.line,
            derived=float(f"{self.computed:.8g}") if math.isfinite(self.computed) else None,
            conditions=list(conditions),
            counterexample=scope.by_name(self._case) if verdict.accuses else {},
            text=self.printed.text,
            derived_text=self.printed.beside(self.computed) if math.isfinite(self.computed) else "",
            cause=cause,
        )

    def _slack(self, quantity: sp.Expr) -> float:
        """How much the rounding of the row's printed inputs can move a quantity."""
        table, slack = self.row.table, 0.0
        for name, symbol in table.inputs.items():
            number = self.row.numbers.get(name)
            # A short number such as 30 or 0.2 was chosen, not rounded.
            chosen = number is None or abs(number.value) < 100 * number.unit or number.unit >= 1
            if number and not chosen and symbol in table.scope.setting.reach(quantity):
                moved = Calculator(
                    table.scope, {**self._case, symbol: number.value + number.unit / 2}
                )
                slack += abs(moved.or_nan(quantity) - self.calculate(quantity))
        return slack if math.isfinite(slack) else 0.0

    def _why_no_value(self) -> str:
        try:
            self.calculate(self.quantity)
        except Undefined as error:
            return str(error)
        return "it has no finite value"


def cells_of(table: Table, implied: Case) -> Iterator[Cell]:
    for row in table.rows:
        for column in (*table.cells, *table.quoted):
            if column in row.numbers:
                yield Cell(row, column, implied)
