"""`derivant rules`, and the ways to choose among the rules."""

import pytest

import derivant
from derivant.auditing.rules import RULES, rule_named

RULE = rule_named("does-not-follow")


@pytest.fixture
def paper(tmp_path):
    (tmp_path / "a.md").write_text(RULE.wrong, "utf-8")
    return tmp_path / "a.md"


def rules_of(path, **options):
    return {finding.rule for finding in derivant.audit(path, **options).findings} - {""}


def test_the_rules_are_listed_and_explained(run):
    code, out, _ = run("rules")
    names = [line.split()[0] for line in out.splitlines() if not line.startswith(" ")]
    assert (code, names) == (0, sorted(rule.name for rule in RULES))
    explained = "".join(run("rules", RULE.name)[1].split())
    assert all("".join(part.split()) in explained for part in (RULE.reason, RULE.wrong, RULE.right))


def test_a_rule_is_selected_or_ignored(paper):
    assert rules_of(paper) == rules_of(paper, select=RULE.name) == {RULE.name}
    assert RULE.name not in rules_of(paper, ignore=[RULE.name])
    assert rules_of(paper, select="loose-index, wrong-limit") == set()


def test_the_report_says_which_rules_were_left_out(run, paper):
    assert run("audit", paper, "--strict", "--select", RULE.name)[0] == 1
    out = run("audit", paper, "--ignore", RULE.name, "--ignore", "loose-index")[1]
    assert f"these rules were not applied: {RULE.name}, loose-index" in out
    assert f"[{RULE.name}]" not in out


def test_a_comment_silences_a_rule(paper):
    paper.write_text(f"{RULE.wrong} <!-- derivant: ignore {RULE.name} -->", "utf-8")
    assert RULE.name not in rules_of(paper)


def test_an_unknown_rule_is_named(run, paper):
    for command in (["rules"], ["audit", paper, "--select"], ["audit", paper, "--ignore"]):
        code, _, error = run(*command, "nope")
        assert code == 2 and "there is no rule 'nope'; the rules are" in error
    paper.write_text("\n$$a = b$$ <!-- derivant: ignore nope -->", "utf-8")
    code, _, error = run("audit", paper)
    assert code == 2 and "a.md:2: in the comment on this equation, there is no rule 'nope'" in error


def test_a_script_has_no_rules_to_choose(run):
    code, _, error = run("audit", "inclined-surcharge", "--ignore", RULE.name)
    assert code == 2 and "rules are for a document with no script" in error
