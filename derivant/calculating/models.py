"""Finds a generated function by name, and runs it on `name=value` arguments."""

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from derivant import library
from derivant.errors import InputError
from derivant.generated._runtime import DomainError, Formula
from derivant.names import unicode_name

_MAIN = "solve"


@dataclass(frozen=True)
class Calculation:
    """One case. `cautions` are what the user must be told about its results."""

    model: str
    formula: Formula
    inputs: dict[str, float | str]
    results: dict[str, Any]
    cautions: list[str]


@dataclass(frozen=True)
class Calculator:
    name: str
    function: Callable[..., Any]
    formula: Formula

    @property
    def defaults(self) -> dict[str, Any]:
        parameters = inspect.signature(self.function).parameters
        found = {own.name: parameters[own.name].default for own in self.formula.inputs}
        return {
            name: value for name, value in found.items() if value is not inspect.Parameter.empty
        }

    def run(self, given: Mapping[str, float | str]) -> Calculation:
        values = self.defaults | dict(given)
        if missing := [own for own in self.formula.inputs if own.name not in values]:
            wanted = ", ".join(f"{own.name} ({own.meaning})" for own in missing)
            raise InputError(f"{self.name} needs {wanted}")
        inputs = {own.name: values[own.name] for own in self.formula.inputs}
        try:
            with warnings.catch_warnings(record=True) as warned:
                warnings.simplefilter("always")
                answer = self.function(**inputs)
        except DomainError as error:
            raise InputError(str(error)) from error
        fields = self.formula.results
        results = {
            own.name: getattr(answer, own.name) if len(fields) > 1 else answer for own in fields
        }
        cautions = [own.caution for own in fields if own.caution and not results[own.name]]
        cautions = cautions or [str(warning.message) for warning in warned]
        results = {name: np.asarray(value).tolist() for name, value in results.items()}
        return Calculation(self.name, self.formula, inputs, results, cautions)

    def parse(self, assignments: Sequence[str]) -> dict[str, float | str]:
        names = [own.name for own in self.formula.inputs]
        spellings = {unicode_name(name): name for name in names} | {name: name for name in names}
        given: dict[str, float | str] = {}
        worded = {own.name for own in self.formula.inputs if own.choices}
        for assignment in assignments:
            spelling, equals, text = (part.strip() for part in assignment.partition("="))
            if not equals:
                raise InputError(f"{assignment!r} is not of the form name=value")
            if spelling not in spellings:
                raise library.not_among(f"input of {self.name} called", spelling, names)
            if spellings[spelling] in given:
                raise InputError(f"{spellings[spelling]} is given twice")
            try:
                given[spellings[spelling]] = (
                    text if spellings[spelling] in worded else float(text.replace("−", "-"))
                )
            except ValueError:
                raise InputError(f"{spelling} must be a number, not {text!r}") from None
        return given


def calculator(name: str) -> Calculator:
    """`inclined_wall` is that module's `solve`; `module.function` is any other function."""
    module_name, _, function_name = name.replace("-", "_").partition(".")
    if module_name in library.names(library.GENERATED):
        known = _calculators(module_name)
        wanted = module_name if function_name in ("", _MAIN) else f"{module_name}.{function_name}"
        if wanted in known:
            return known[wanted]
    raise library.not_among("model", name, calculators())


def calculators() -> dict[str, Calculator]:
    return {
        name: found
        for module in library.names(library.GENERATED)
        for name, found in _calculators(module).items()
    }


def _calculators(module_name: str) -> dict[str, Calculator]:
    module = import_module(f"{library.GENERATED}.{module_name}")
    found = {}
    for function in module.__all__:
        if formula := getattr(module, f"_{function.upper()}", None):
            name = module_name if function == _MAIN else f"{module_name}.{function}"
            found[name] = Calculator(name, getattr(module, function), formula)
    return found
