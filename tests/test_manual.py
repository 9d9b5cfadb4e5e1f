"""The examples in the README and the manual run, and print what they show."""

import re
import shlex
import shutil

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TESTED_APART = ("writing-a-derivation.md",)


def examples(page):
    text = page.read_text("utf-8")
    found = re.findall(r"^```(python|console)\n(.*?)^```", text, re.M | re.S)
    in_tables = (
        re.findall(r"\| `(derivant [^`]+)` \|$", text, re.M) if page.name == "README.md" else []
    )
    return found + [("console", f"$ {command}\n") for command in in_tables]


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if p.name not in TESTED_APART and examples(p)],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for kind, text in examples(page):
        if kind == "python":
            exec(compile(text, page.name, "exec"), namespace)
            continue
        for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
            command, _, shown = example.partition("\n")
            code, out, error = run(*shlex.split(command)[1:])
            assert code == shown.startswith("refuted"), (command, error)
            if shown:
                assert out.split() == shown.split(), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    text = re.sub(r"^```.*?^```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.M | re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings
            ]


def test_the_checks_run_the_readmes_test_command():
    command = re.findall(r"^python3 -m venv.*pytest.*$", PAGES[0].read_text("utf-8"), re.M)[0]
    assert command in (ROOT / ".ci" / "run").read_text("utf-8")
