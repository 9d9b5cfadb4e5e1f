"""Derivant re-derives a paper, audits what it prints, and generates verified code."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derivant.auditing.claims.claim import check
    from derivant.auditing.finding import Finding, Repair, Report
    from derivant.auditing.targets import audit
    from derivant.checking.verdict import Verdict
    from derivant.errors import DerivantError
    from derivant.generated._runtime import DomainError
    from derivant.planning.answer import calc
    from derivant.planning.generating import generate
    from derivant.reporting.starting.starter import init
    from derivant.teaching.targets import teach

__all__ = [
    "DerivantError",
    "DomainError",
    "Finding",
    "Repair",
    "Report",
    "Verdict",
    "audit",
    "calc",
    "check",
    "generate",
    "init",
    "teach",
]

# Loaded on first use, so that importing a generated module never imports SymPy.
_HOMES = {
    "DerivantError": "errors",
    "DomainError": "generated._runtime",
    "Finding": "auditing.finding",
    "Repair": "auditing.finding",
    "Report": "auditing.finding",
    "Verdict": "checking.verdict",
    "audit": "auditing.targets",
    "calc": "planning.answer",
    "generate": "planning.generating",
    "init": "reporting.starting.starter",
    "teach": "teaching.targets",
    "check": "auditing.claims.claim",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
