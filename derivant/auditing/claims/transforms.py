"""Gives Laplace and Fourier transforms their meaning as integrals, under a stated convention."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from derivant.auditing.claims.trees import bound_in, names_in, nodes_in, subjects_of, symbol
from derivant.checking.exact import binder, substituted
from derivant.checking.functions import Applied
from derivant.letters import Role
from derivant.names import underived
from derivant.reading.choices import Choices
from derivant.reading.expressions import signature
from derivant.reading.tree import Node

_LEAST_DAMPING = 2
"""Above the growth of any function that is sampled, so that its transform converges quickly."""


@dataclass(frozen=True)
class Transforms:
    meanings: dict[str, sp.Expr]
    conventions: list[sp.Rel]


def transforms_in(givens: Sequence[Node], links: Sequence[Node], choices: Choices) -> Transforms:
    """A transform whose variables cannot be told is left with no meaning."""
    trees = [*givens, *links]
    found = nodes_in(trees, "transform")
    kinds = {node.text[0] for node in found}
    if len(kinds) != 1:
        return Transforms({}, [])
    kind, names = kinds.pop(), names_in(*trees)
    forward = [node for node in found if node.text == kind]
    originals = names_in(*forward) if forward else set(names) - set(names_in(*found))
    images = [name for name in names if name not in originals] or ["s" if kind == "L" else "ω"]
    times = [*{Role.TIME.value} & set(originals), *Role.VARIABLE.among(originals), Role.TIME.value]
    roles = [Role.LAPLACE] if kind == "L" else [Role.ANGULAR_FREQUENCY, Role.FREQUENCY]
    frequencies = [name for role in roles for name in role.among(set(images) - bound_in(trees))]
    if not frequencies:
        return Transforms({}, [])
    time, frequency, body = symbol(times[0]), symbol(frequencies[0]), sp.Dummy()
    if kind == "L":
        value = _integral(body, -frequency * time, time, sp.S.Zero)
        note = f"ℒ is the one-sided Laplace transform from {time} to {frequency}, for large {frequency}"
        choices.notes[note] = None
        conventions = [sp.Gt(frequency, _LEAST_DAMPING, evaluate=False)]
    else:
        value, conventions = choices.convention("Fourier", _fourier(body, time, frequency)), []
    meanings = {f"transform {kind} 1": sp.Lambda(body, value)}
    for name in originals if forward else ():
        stem, order = underived(name)
        if stem != time.name and (stem in Role.DEPENDENT or stem in Role.BY_PARTS):
            meanings[name], meanings[f"{stem}()"] = Applied(symbol(stem), order, time), symbol(stem)
    calls = nodes_in(trees, "apply")
    functions = {underived(call.text)[0] for call in calls} | {
        underived(name)[0] for name in originals
    }
    for call in calls:
        stem, order = underived(call.text)
        original = stem.replace("\u0302", "").replace("\u0303", "").replace("\u0304", "").lower()
        is_image = original != stem and original in functions and stem not in subjects_of(givens)
        if is_image and len(call.children) == 1:
            image = substituted(value, {body: Applied(symbol(original), 0, time)})
            argument = sp.Dummy(real=True)
            image = substituted(image, {frequency: argument})
            meanings[signature(call)] = sp.Lambda(argument, _derived(image, argument, order))
            meanings[f"{original}()"] = symbol(original)
            choices.notes[f"{stem} is the transform of {original}"] = None
    return Transforms(meanings, conventions)


def _integral(body: sp.Expr, exponent: sp.Expr, time: sp.Symbol, start: sp.Expr) -> sp.Expr:
    integrand = sp.Mul(body, sp.exp(exponent), evaluate=False)
    return binder(sp.Integral, integrand, sp.Tuple(time, start, sp.oo))


def _derived(image: sp.Expr, frequency: sp.Symbol, order: int) -> sp.Expr:
    """Each derivative brings the factor of the frequency down from the exponent."""
    (kernel,) = image.atoms(sp.exp)
    return substituted(image, {kernel: kernel.diff(frequency, order)})


def _fourier(body: sp.Expr, time: sp.Symbol, frequency: sp.Symbol) -> list[tuple[sp.Expr, str]]:
    options = []
    for turn, factor, before in (
        (1, 1, ""),
        (1, 1 / sp.sqrt(2 * sp.pi), "1/√(2π) "),
        (2 * sp.pi, 1, ""),
    ):
        for sign in (-1, 1):
            value = _integral(body, sign * sp.I * turn * frequency * time, time, -sp.oo)
            exponent = f"{'−' * (sign < 0)}{'2π' * (turn != 1)}i{frequency}{time}"
            note = f"ℱ{{f}} = {before}∫ f e^({exponent}) d{time}"
            options.append((sp.Mul(factor, value, evaluate=False), note))
    # Each letter has its own conventions, lest a lost 2π pass for another.
    return options[:4] if frequency.name in Role.ANGULAR_FREQUENCY else [*options[4:], *options[:4]]
