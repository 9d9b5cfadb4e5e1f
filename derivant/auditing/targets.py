"""Audits what the user names: one by one, or through an executor."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from derivant import library
from derivant.auditing.finding import Document, Report
from derivant.auditing.folders import documents_in
from derivant.auditing.laws import Law, own_laws
from derivant.auditing.rules import RULES, chosen
from derivant.auditing.scripted.auditor import audit_paper
from derivant.auditing.scripted.paper import Paper
from derivant.auditing.unscripted import audit_document
from derivant.checking.deadline import DEFAULT_SECONDS
from derivant.errors import DerivantError, InputError
from derivant.reading.documents.formats import NoEquations
from derivant.reading.documents.glossary import Entry
from derivant.reading.documents.step_hints import StepHint, read_steps
from derivant.reading.documents.symbols_file import read_symbols

Target = str | os.PathLike[str]
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Job:
    """All that it takes to audit one target, in any process."""

    target: str
    seconds: float
    document: Path | None = None
    symbols: tuple[Entry, ...] = ()
    steps: tuple[StepHint, ...] = ()
    ignored: tuple[str, ...] = ()
    """The names of the rules that are not to be applied."""
    laws: tuple[Law, ...] = ()
    folder: Path | None = None
    """The folder in which it was found, if the user did not name it."""
    is_alone: bool = False
    error: str = ""


def audit(
    *targets: Target | Iterable[Target],
    document: Target | None = None,
    symbols: Target | None = None,
    time_limit: float = DEFAULT_SECONDS,
    executor: Executor | None = None,
    progress: Progress | None = None,
    select: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
) -> Report:
    """Audit built-in papers by id, and scripts, documents and folders by path, or lists of them.

    With no target, all built-in papers. `document` is read in place of one paper's own equations.
    `symbols` is a TOML file that overrides what documents say of their symbols. `time_limit` is
    the seconds allowed for each equation or claim, past which its verdict is `undecided`.
    `select` names the only rules to apply to a document, and `ignore` those not to apply.

    `executor` is any `concurrent.futures` executor whose workers see the same files. `progress` is
    called with how many documents are done, and how many there are. One target that cannot be
    audited raises `DerivantError`; among several, it is a document with an `error`.
    """
    return run(plan(targets, document, symbols, time_limit, select, ignore), executor, progress)


def plan(
    targets: Iterable[Target | Iterable[Target]],
    document: Target | None,
    symbols: Target | None,
    seconds: float,
    select: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
) -> list[Job]:
    groups = [[one] if isinstance(one, str | os.PathLike) else one for one in targets]
    named = [os.fspath(one) for group in groups or [library.paper_ids()] for one in group]
    if document is not None and (len(named) != 1 or not _is_scripted(named[0])):
        raise InputError("a document takes the place of one paper's equations: name that one paper")
    if symbols is not None and named and all(map(_is_scripted, named)):
        raise InputError("a symbols file is for a document with no script, and none is named")
    applied = chosen(_rule_names(select), _rule_names(ignore))
    ignored = tuple(sorted(rule.name for rule in RULES if rule not in applied))
    if ignored and named and all(map(_is_scripted, named)):
        raise InputError("rules are for a document with no script, and none is named")
    if not seconds > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {seconds}")
    entries = () if symbols is None else tuple(read_symbols(Path(symbols)))
    steps = () if symbols is None else tuple(read_steps(Path(symbols)))
    laws = () if symbols is None else own_laws(Path(symbols))
    file = None if document is None else Path(document)
    blank = Job("", seconds, file, entries, steps, ignored, laws)
    jobs = (
        job
        for name in named
        for job in _jobs(replace(blank, target=name, is_alone=len(named) == 1))
    )
    return list({job.target: job for job in jobs}.values())


def run(jobs: list[Job], executor: Executor | None, progress: Progress | None) -> Report:
    tell = progress or (lambda done, total: None)
    documents = {}
    for job, document in _results(jobs, executor, partial(tell, 0, len(jobs))):
        documents[job] = document
        tell(len(documents), len(jobs))
    return Report([documents[job] for job in jobs])


def load_paper(target: str) -> Paper:
    if target in library.paper_ids():
        return library.built_in(f"{library.PAPERS}.{target.replace('-', '_')}.audit", Paper)
    if target.endswith(".py"):
        return library.from_script(Path(target), Paper)
    raise library.not_among("paper", target, library.paper_ids())


def _rule_names(typed: str | Iterable[str]) -> list[str]:
    """One string may hold several, between commas."""
    texts = [typed] if isinstance(typed, str) else typed
    return [name.strip() for text in texts for name in text.split(",")]


def _is_scripted(target: str) -> bool:
    """Whether a target is a script, or a word that can only be meant as a paper's id."""
    if target in library.paper_ids() or target.endswith(".py"):
        return True
    return (
        not (os.path.lexists(target) and target)
        and not Path(target).suffix
        and os.sep not in target
    )


def _jobs(job: Job) -> list[Job]:
    if job.target in library.paper_ids() or not os.path.isdir(job.target):
        return [job]
    try:
        paths = documents_in(Path(job.target))
    except InputError as error:
        return [replace(job, error=str(error))]
    folder = Path(job.target)
    return [replace(job, target=str(path), folder=folder, is_alone=False) for path in paths]


def _results(
    jobs: list[Job], executor: Executor | None, on_start: Callable[[], None]
) -> Iterator[tuple[Job, Document]]:
    if executor is None:
        on_start()
        yield from ((job, _or_its_error(job, partial(_audited, job))) for job in jobs)
        return
    futures = {executor.submit(_audited, job): job for job in jobs}
    try:
        on_start()
        for future in as_completed(futures):
            yield futures[future], _or_its_error(futures[future], future.result)
    finally:
        for future in futures:
            future.cancel()


def _or_its_error(job: Job, result: Callable[[], Document]) -> Document:
    try:
        return result()
    except Exception as error:  # Whatever stops one document must not stop the rest.
        if job.is_alone:
            raise
        if isinstance(error, NoEquations) and job.folder:
            return Document(job.target, "", [], ["it has no equations"])
        known = isinstance(error, DerivantError)
        cause = str(error) if known else f"the audit of {job.target} failed: {error!r}"
        return Document(job.target, "", [], error=cause)


def _audited(job: Job) -> Document:
    if job.error:
        raise InputError(job.error)
    if job.folder or not _is_scripted(job.target):
        path, rules = Path(job.target), chosen(ignore=job.ignored)
        found = audit_document(
            path, job.symbols, job.seconds, job.folder, job.steps, rules, job.laws
        )
        left_out = [f"these rules were not applied: {', '.join(job.ignored)}"] * bool(job.ignored)
        return replace(found, id=job.target, notes=[*found.notes, *left_out])
    paper = load_paper(job.target)
    document = audit_paper(paper, job.document, job.seconds)
    if job.document is None and job.target in library.paper_ids():
        return document
    file = str(job.document or paper.document)
    findings = [replace(f, file=f.file or file) if f.line else f for f in document.findings]
    return replace(document, findings=findings)
