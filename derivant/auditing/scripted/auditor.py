"""Audits a paper against its script: equations, then tables, then claims."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from derivant.auditing.equations import OVER_BUDGET
from derivant.auditing.finding import Document, Finding
from derivant.auditing.scripted.cases import Case
from derivant.auditing.scripted.causes import causes
from derivant.auditing.scripted.implied import implied_values
from derivant.auditing.scripted.inferring import among_the_inferred
from derivant.auditing.scripted.paired import equation_findings
from derivant.auditing.scripted.paper import Paper, StatedClaim
from derivant.auditing.scripted.resting import with_sources
from derivant.auditing.scripted.tables import Table, cells_of
from derivant.checking.budget import (
    OverBudget,
)
from derivant.checking.deadline import OutOfTime, limited
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.errors import InputError
from derivant.reading.documents import read_document


def audit_paper(paper: Paper, document: Path | None, seconds: float) -> Document:
    """`document` takes the place of the paper's own file of equations."""
    path = document or paper.document
    printed = read_document(path).displays
    if not (printed or paper.infers_the_rest):
        raise InputError(f"{path} has no displayed equations")
    findings = with_sources(paper, equation_findings(paper, printed, seconds))
    if paper.infers_the_rest:
        findings = among_the_inferred(findings, printed, path, seconds)
    implied, named = (implied_values(paper.groups, paper.tables) if paper.groups else None) or (
        {},
        {},
    )
    loads = " and ".join(f"{name} ≈ {value:g}" for name, value in named.items())
    notes = []
    for table in paper.tables:
        cells, needing = _cell_findings(paper, table, implied, loads)
        findings += cells
        if needing:
            notes.append(
                f"Table {table.label} does not state its inputs for {', '.join(needing)}: the printed values imply {loads}"
            )
    findings += [_claim_finding(paper, claim, implied, seconds) for claim in paper.stated]
    return Document(paper.id, paper.title, findings, notes)


def _cell_findings(
    paper: Paper, table: Table, implied: Case, loads: str
) -> tuple[list[Finding], list[str]]:
    """The findings, and the columns that rest on implied values."""
    cells = list(cells_of(table, implied))
    quantities = sorted(
        paper.derivation.quantities.values(), key=lambda q: q.symbol not in paper.notation.values()
    )
    setting = table.scope.setting
    # What changes with a trial variable that the table does not give is no column's quantity.
    varying = {q.symbol for q in quantities if q.role == "variable"}
    varying -= {*setting.bound, *table.inputs.values(), *table.stated}
    described = {
        q.symbol: f"{table.scope.name(q.symbol)}, the {q.meaning}"
        for q in quantities
        if q.role == "derived" and not varying.intersection(setting.free(q.symbol))
    }
    explained = causes(cells, described)
    findings = []
    needing: dict[str, None] = {}
    for cell in cells:
        conditions: tuple[str, ...] = ()
        if implied and cell.lacks_input:
            conditions = (f"{loads}, which is not stated and is implied by the tables",)
            needing[cell.column] = None
        findings.append(cell.finding(explained.get(cell, ""), conditions))
    return findings, list(needing)


def _claim_finding(paper: Paper, stated: StatedClaim, implied: Case, seconds: float) -> Finding:
    blank = Finding("claim", stated.label, stated.words, Verdict.UNDECIDED, "", text=stated.words)
    try:
        finding = limited(
            seconds, partial(stated.claim.judged, blank, paper.scope(stated.case), implied)
        )
    except Undefined as error:
        return replace(blank, reason=str(error))
    except OverBudget:
        return replace(blank, reason=OVER_BUDGET)
    except OutOfTime:
        return replace(blank, reason=f"it was not settled within the limit of {seconds:g} s")
    if stated.caveat and finding.verdict.accuses:
        return replace(
            finding,
            verdict=Verdict.UNDECIDED,
            reason=f"{finding.reason}; but {stated.caveat}",
            counterexample={},
        )
    return finding
