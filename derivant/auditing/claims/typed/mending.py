"""Finds the one small edit that makes a claim about arrays, fields or means hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed.signs import is_capital
from derivant.auditing.claims.typed.trial import Trial
from derivant.auditing.finding import Finding, Repair
from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.search import Candidate, Edits, RepairSearch
from derivant.auditing.repairing.splicing import Edit, spliced
from derivant.checking.budget import OverBudget, allowance, share
from derivant.checking.deadline import dispensable
from derivant.lowering.products import transposed
from derivant.reading.errors import NotRead
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node, Path

_MOST_EDITS = 400
_MOST_ATTEMPTS = 8
_COST_WINDOW = 0.3
_LARGEST_NUMBER = 40


def repairs_of(
    trial: Trial, source: str, rejudge: Callable[[str], Finding]
) -> list[tuple[Repair, Edit]]:
    """Edits are sifted at the trial's points. Each survivor is read again, and judged in full."""
    link = trial.link

    def sift(edits: Edits) -> bool:
        return trial.may_hold(link.with_part(edits[0].path, edits[0].part))

    def confirm(edits: Edits) -> tuple[Repair, Edit] | None:
        latex = spliced(source, edits, link)
        with suppress(NotRead):
            if (again := rejudge(latex)).verdict.holds:
                return Repair(latex, edits[0].description, again.text, again.verdict), edits[0]
        return None

    search = RepairSearch(sift, confirm, lambda mended: mended[0].text, _MOST_ATTEMPTS)
    candidates = [Candidate(edit.cost, (edit,)) for edit in _edits(link, source)[:_MOST_EDITS]]
    found: list[tuple[Repair, Edit]] = []
    with suppress(OverBudget), dispensable(), allowance(share(0.7)):
        found.extend(search.best(candidates, _COST_WINDOW))
    return found


def _edits(link: Node, source: str) -> list[Edit]:
    marks = {n for one in nodes_in([link], "pow") if transposed(one) for n in one.children[1:]}
    printed = (n for n in nodes_in([link], "name") if n.span[0] < n.span[1])
    symbols = {n.text: source[slice(*n.span)] for n in printed if n.text not in names_in(*marks)}
    edits = Editor(link, source, symbols, frozenset()).edits()
    for path, node in link.walk():
        if node.span[0] < node.span[1]:
            edits += _of_arrays(link, path, node, source)
    return sorted(edits, key=lambda edit: edit.cost)


def _of_arrays(link: Node, path: Path, node: Node, source: str) -> Iterator[Edit]:
    """The slips that numbers do not have: of order, of transposes and of indices."""
    latex, lean = source[slice(*node.span)], 0.12 * (path[:1] == (0,))

    def swap(cost: float, part: Node, text: str, description: str = "") -> Edit:
        description = description or f"{plain_part(part)} for {plain_part(node)}"
        return Edit(cost + lean, description, path, part, ((*node.span, text),), node.span)

    factors = node.children if node.kind == "mul" else ()
    orders = [(place, place + 1) for place, _ in enumerate(pairwise(factors))]
    for first, second in orders + [(0, len(factors) - 1)] * (len(factors) > 2):
        one, other = factors[first], factors[second]
        if names_in(one) and names_in(other):
            part = node.with_part((first,), other).with_part((second,), one)
            texts = (source[slice(*other.span)], source[slice(*one.span)])
            splices = ((*one.span, f"{texts[0]} "), (*other.span, f" {texts[1]}"))
            if source[one.span[1] : other.span[0]]:
                splices = ((*one.span, texts[0]), (*other.span, texts[1]))
            description = f"{plain_part(part)} for {plain_part(node)}"
            yield Edit(1.02 + lean, description, path, part, splices, node.span)
    is_base = bool(path) and link.at(path[:-1]).kind in ("pow", "transpose")
    if node.kind == "transpose":
        operand = node.children[0]
        yield swap(1.05, operand, source[slice(*operand.span)])
    elif node.kind == "name" and is_capital(node.text) and not is_base:
        turned = Node("transpose", "T", (node,))
        yield swap(1.1, turned, rf"{latex}^\top", f"transpose {node.text}")
    if node.kind == "name" and (pair := re.search(r"_\{([i-s]+)([i-s])\}$", latex)):
        indices = pair[1][:-1] + pair[2] + pair[1][-1]
        name = replace(node, text=f"{node.text.partition('_')[0]}_{indices}")
        yield swap(1.05, name, f"{latex[: pair.start()]}_{{{indices}}}")
    if node.kind == "number" and node is link.children[1].core:
        for number in map(str, range(_LARGEST_NUMBER)):
            yield swap(0.9, Node("number", number), number)
