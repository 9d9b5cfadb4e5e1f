"""The JSON forms of a report and of a finding."""

from __future__ import annotations

import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derivant.auditing.finding import Finding, Report

SCHEMA = 1


def report_json(report: Report) -> str:
    return dumps({"schema": SCHEMA, **asdict(report)})


def finding_json(finding: Finding) -> str:
    return dumps(asdict(finding))


def dumps(value: Any) -> str:
    return json.dumps(_finite(value), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """JSON has no infinity, so it is written as the string that most parsers take for it."""
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(part) for part in value]
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value
