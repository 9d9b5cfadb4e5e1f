"""The guide to writing a derivation does what it says, and its reference is whole."""

import inspect
import re
import shlex

import pytest
from support import FOR_THE_ENGINE, ROOT

from derivant import auditing, deriving

GUIDE = (ROOT / "docs" / "writing-a-derivation.md").read_text("utf-8")


def test_it_leads_from_an_empty_file_to_an_audit_and_a_module(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = {}
    for kind, title, text in re.findall(
        r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', GUIDE, re.M | re.S
    ):
        if title:
            with (tmp_path / title).open("a", encoding="utf-8") as file:
                file.write(text)
        for command in text.splitlines() if kind == "console" else ():
            arguments = shlex.split(command)[2:]
            code, said[arguments[0]], _ = run(*arguments)
            assert code == 0
    assert "Eq 3  refuted" in said["audit"]
    assert "2 proved, 1 refuted" in said["audit"]
    assert re.search(r"repair .*sin\(?2", said["audit"])
    assert f"{20**2 / 9.81:.6g}" in said["calc"]


@pytest.mark.parametrize("package", [deriving, auditing])
def test_the_reference_has_every_public_name(package):
    names = set(package.__all__)
    for name in names & {"Derivation", "Model", "FreeBody", "Paper"}:
        methods = inspect.getmembers(getattr(package, name), inspect.isfunction)
        names = names | {method for method, _ in methods if not method.startswith("_")}
    reference = GUIDE.partition("## Reference")[2]
    assert not [n for n in names - FOR_THE_ENGINE if not re.search(rf"`{n}\b", reference)]
