"""Checks true claims with `derivant.check`, and with SymPy's own parser and `simplify`.

Give a file of JSON lines with the fields `latex` and `given`, or none for the tests' own claims.
"""

import json
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import sympy
from sympy.parsing.latex import parse_latex

import derivant
from derivant.checking.deadline import OutOfTime, within

OWN_CLAIMS = Path(__file__).parent.parent / "tests" / "data" / "claims.jsonl"
PEER_SECONDS = 2


def by_derivant(latex: str, given: list[str]) -> str:
    verdict = derivant.check(latex, given).verdict
    return "holds" if verdict.holds else "accused" if verdict.accuses else "no answer"


def by_sympy(latex: str, given: list[str]) -> str:
    def is_zero() -> bool:
        known = [parse_latex(text, backend="lark").args for text in given]
        claim = parse_latex(latex, backend="lark")
        return bool(
            claim is sympy.true or sympy.simplify((claim.lhs - claim.rhs).subs(known).doit()) == 0
        )

    try:
        return "holds" if within(PEER_SECONDS, is_zero) else "no answer"
    except (OutOfTime, Exception):
        return "no answer"


def row(name: str, checker: Callable[[str, list[str]], str], cases: list[dict]) -> str:
    checker("x + x = 2x", [])
    answers, times = Counter(), []
    for case in cases:
        start = time.perf_counter()
        answers[checker(case["latex"], case["given"])] += 1
        times.append(time.perf_counter() - start)
    counts = " | ".join(str(answers[kind]) for kind in ("holds", "no answer", "accused"))
    return f"| {name} | {counts} | {statistics.median(times) * 1000:.0f} ms |"


def main() -> None:
    path = Path(sys.argv[1]) if sys.argv[1:] else OWN_CLAIMS
    cases = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    cases = [case for case in cases if case.get("expect", "holds") == "holds"]
    print(
        f"| {len(cases)} true claims | Hold | No answer | Accused | Median |\n|---|---|---|---|---|"
    )
    print(row("`derivant.check`", by_derivant, cases))
    print(row("`parse_latex` and `simplify`", by_sympy, cases))


if __name__ == "__main__":
    main()
