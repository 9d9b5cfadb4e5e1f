import json
import sys

import pytest
from support import DATA, outside, squeezed

import derivant
from derivant.auditing.claims.claim import follows
from derivant.auditing.equations import FAILED

EXPECTATIONS = {
    "holds": lambda verdict: verdict.holds,
    "never holds": lambda verdict: not verdict.holds,
    "never accused": lambda verdict: not verdict.accuses,
}


def lines(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


@pytest.mark.parametrize(
    "case",
    [
        case
        for name in ("traps", "claims", "lies", "kinds")
        for case in lines(DATA / f"{name}.jsonl")
    ],
    ids=lambda case: case["latex"][:60],
)
def test_the_expected_verdict(case):
    finding = follows(case["latex"], case["given"], seconds=60, repair=False).finding
    expected = EXPECTATIONS.get(case["expect"], lambda verdict: verdict == case["expect"])
    assert expected(finding.verdict), finding.reason
    assert FAILED not in finding.reason


def test_identities_as_their_authors_typed_them():
    cases = lines(outside("cases", "identities.jsonl"))
    verdicts = [
        derivant.check(case["latex"], case["given"], time_limit=60).verdict for case in cases
    ]
    assert not any(verdict.accuses for verdict in verdicts)
    assert sum(verdict.holds for verdict in verdicts) >= 0.9 * len(cases)


def test_errata_are_refuted_and_repaired_as_their_authors_did():
    cases = lines(outside("cases", "errata.jsonl"))
    wrong = [derivant.check(case["wrong"], case["given"], time_limit=60) for case in cases]
    assert sum(finding.verdict == "refuted" for finding in wrong) >= 12
    assert not any(derivant.check(case["right"], case["given"]).verdict.accuses for case in cases)
    mended = [
        squeezed(case["right"]) in [squeezed(repair.latex) for repair in finding.repairs]
        for case, finding in zip(cases, wrong, strict=True)
    ]
    assert sum(mended) >= len(cases) / 2


def test_the_recursion_limit_is_left_as_it_was():
    before = sys.getrecursionlimit()
    assert derivant.check("(" * 60 + "x" + ")" * 60 + " = x").verdict.holds
    assert sys.getrecursionlimit() == before
