import json

import pytest
from support import ROOT

PAPER = "inclined-surcharge"
EQUATIONS = ROOT / "derivations" / "papers" / "inclined_surcharge" / "equations.md"


def test_papers(run):
    code, out, _ = run("papers")
    assert code == 0
    assert any(line.startswith(PAPER) and "Dewaikar" in line for line in out.splitlines())


def test_a_finding_reads_like_a_diagnostic(run):
    code, out, err = run("audit", PAPER)
    assert (code, err) == (0, "")
    assert (
        "inclined-surcharge  Eq 28  refuted\n"
        "  printed   K_aq = P_a / (γ·H)\n"
        "                          ^\n"
        "  why       K_aq is a pure number, but the right side has the unit m\n"
        "  repair    K_aq = P_a / (q·H)    proved\n"
    ) in out
    assert "equations 26 proved, 2 refuted" in out


def test_json_and_strict(run, tmp_path):
    code, out, _ = run(
        "audit", PAPER, "--strict", "--format", "json", "-o", tmp_path / "report.json"
    )
    report = json.loads((tmp_path / "report.json").read_text("utf-8"))
    (document,) = report["documents"]
    finding = next(finding for finding in document["findings"] if finding["label"] == "28")
    assert (code, out, report["schema"], document["id"]) == (1, "", 1, PAPER)
    assert finding["printed"] in EQUATIONS.read_text("utf-8").splitlines()[finding["line"] - 1]
    assert finding.keys() >= {
        "kind",
        "verdict",
        "reason",
        "derived",
        "conditions",
        "counterexample",
        "repairs",
    }
    assert finding["repairs"][0]["edit"] == "q for γ"


def test_a_broken_equation_is_named_and_the_rest_are_judged(run, tmp_path):
    broken = tmp_path / "broken.md"
    broken.write_text(
        EQUATIONS.read_text("utf-8").replace(r"h = X \sin \theta", "h = X \\sin (\\theta"),
        "utf-8",
    )
    code, out, _ = run("audit", PAPER, "--document", broken)
    assert code == 0
    assert "Eq 27  unreadable" in out
    assert "25 proved" in out
    assert "why       the bracket ( is never closed\n" in out


def test_a_document_cannot_send_codes_to_the_terminal(run, tmp_path):
    (tmp_path / "codes.md").write_text("$$h = \x1b[2J \\tag{27}$$")
    out = run("audit", PAPER, "--document", tmp_path / "codes.md")[1]
    assert "h = �[2J" in out
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            ["audit", "inclined-surchage"],
            "there is no paper 'inclined-surchage'; did you mean inclined-surcharge?",
        ),
        (
            ["audit", PAPER, "--document", "absent.md"],
            "cannot read absent.md: no such file or directory",
        ),
        (["audit", "absent.py"], "cannot read absent.py: no such file"),
        (
            ["audit", PAPER, "--document", "a.md", "-o", "a.md"],
            "a.md is read by this command, so it cannot be written over",
        ),
        (["calc", "inclined_wal"], "there is no model 'inclined_wal'; did you mean inclined_wall?"),
        (
            ["calc", "inclined_wall", "H=6", "phi=30"],
            "inclined_wall needs gamma (unit weight of the soil)",
        ),
        (["calc", "inclined_wall", "H=tall"], "H must be a number, not 'tall'"),
        (["calc", "inclined_wall", "H"], "'H' is not of the form name=value"),
        (["calc", "inclined_wall", "H=1", "H=2"], "H is given twice"),
        (["calc", "inclined_wall", "H=-6", "gamma=18", "phi=30"], "H must be above 0; got H = -6"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, message):
    assert run(*arguments) == (2, "", f"derivant: {message}\n")


def test_an_error_in_a_script_names_its_line(run, tmp_path):
    script = tmp_path / "mine.py"
    script.write_text(
        "from derivant.deriving import Derivation\nd = Derivation('x')\nd.input('a', 'b', sideways=1)\n"
    )
    assert run("audit", script) == (
        2,
        "",
        f"derivant: {script}:3: a: there is no option 'sideways'\n",
    )


def test_calc(run):
    code, out, _ = run("calc", "inclined_wall", "H=6", "γ=18", "phi=30")
    assert code == 0
    assert next(line for line in out.splitlines() if "thrust" in line).split()[:3] == [
        "thrust",
        "108",
        "kN/m",
    ]
    assert "caution" not in out


def test_calc_says_when_the_height_is_off_the_wall(run):
    wall = ("calc", "inclined-wall", "H=6", "gamma=18", "phi=30", "beta=30")
    assert "caution: the height by Kötter's method is off the wall" in run(*wall)[1]
    result = json.loads(run(*wall, "--format", "json")[1])
    assert (result["results"]["height"], result["results"]["on_wall"]) == ("Infinity", False)
