"""Audits what the user names."""

import os
from pathlib import Path

from derivant import library
from derivant.auditing.finding import Report
from derivant.auditing.paper import Paper
from derivant.auditing.scripted import audit_paper
from derivant.checking.deadline import DEFAULT_SECONDS
from derivant.errors import InputError

Target = str | os.PathLike[str]


def audit(
    *targets: Target, document: Target | None = None, time_limit: float = DEFAULT_SECONDS
) -> Report:
    """Audit built-in papers, by id, or scripts, by path. With no target, all built-in papers.

    `document` is a Markdown file to read in place of the paper's own equations. `time_limit` is
    the seconds allowed for each equation or claim, past which its verdict is `undecided`.
    """
    named = [os.fspath(target) for target in targets] or library.paper_ids()
    if document is not None and len(named) != 1:
        raise InputError("a document takes the place of one paper's equations: name that one paper")
    if not time_limit > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {time_limit}")
    papers = [load_paper(target) for target in named]
    path = None if document is None else Path(document)
    return Report([audit_paper(paper, path, time_limit) for paper in papers])


def load_paper(target: str) -> Paper:
    if target in library.paper_ids():
        return library.built_in(f"{library.PAPERS}.{target.replace('-', '_')}.audit", Paper)
    path = Path(target)
    if path.suffix == ".py":
        return library.from_script(path, Paper)
    if path.exists():
        raise InputError(f"{path} is not a script: name its paper, and give it with --document")
    if path.suffix:
        raise InputError(f"cannot read {path}: no such file")
    raise library.not_among("paper", target, library.paper_ids())
