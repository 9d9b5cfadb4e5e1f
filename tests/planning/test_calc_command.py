"""`derivant calc DOCUMENT`: what it prints, for one case and for many."""

import json
import math

import pytest
from support import outside

SPRING = r"""# A spring

A trolley of mass $m$ (kg) hits a spring of stiffness $k = 800$ N/m with a speed $v$ (m/s).

$$\frac{1}{2} k x^2 = \frac{1}{2} m v^2 \tag{1}$$

so it is stopped within a distance $x$ (m),

$$x = v \sqrt{m / k} \tag{2}$$

and the force $F$ (N) rises to

$$F = k x \tag{3}$$
"""


@pytest.fixture
def spring(run, note):
    return lambda *arguments: run("calc", note(SPRING), *arguments)


def test_it_shows_the_values_the_equations_and_their_verdicts(spring):
    code, out, _ = spring("--find", "F", "m=2", "v=3")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert code == 0
    assert lines[3] == "and from the document" and lines[4].startswith("k 800 N/m")
    assert lines[6:8] == ["Eq 2 x = v·√(m / k)", "proved, as it follows from Eq 1; so x = 0.15"]
    assert lines[-2:] == ["gives", "F 120 N force"]


def test_the_json_is_that_of_a_model_with_the_grounds_added(spring):
    answer = json.loads(spring("--find", "F", "m=2", "v=3", "--format", "json")[1])
    assert answer["inputs"] == {"m": 2, "v": 3} and answer["results"] == {"F": pytest.approx(120)}
    assert answer["units"] == {"m": "kg", "v": "m/s", "F": "N"} and answer["cautions"] == []
    assert [(e["label"], e["gives"]) for e in answer["equations"]] == [("2", "x"), ("3", "F")]
    assert answer["from_document"]["k"]["line"] == 3


def test_a_sweep_is_a_table_and_a_chart(spring, tmp_path):
    chart = tmp_path / "force.svg"
    code, out, _ = spring("--find", "F", "m=2", "v=1:6:1", "--format", "json", "--plot", chart)
    forces = [case["results"]["F"] for case in json.loads(out)["cases"]]
    assert code == 0 and forces == pytest.approx([40, 80, 120, 160, 200, 240])
    assert "<svg" in chart.read_text("utf-8")
    assert "Eq 3  F = k·x" in spring("--find", "F", "m=2", "v=1,2")[1]


def test_a_table_of_cases_gives_the_inputs_and_keeps_its_faults_to_their_rows(spring, note):
    table = note("name,m (g),v\nlight,2000,3\nodd,-5,3\n", "cases.csv")
    code, out, err = spring("--find", "F", "--csv", table, "--format", "csv")
    assert code == 0 and out.splitlines()[1] == "light,2000,3,120,"
    assert "gives no x here" in out.splitlines()[2] and "Eq 2" in err


def test_with_nothing_to_find_it_lists_the_symbols_and_equations(spring):
    code, out, _ = spring()
    assert code == 0 and "800 N/m (line 3)" in out and "Eq 3  F = k·x" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--find F m=2", "F needs v (speed), for Eq 3, Eq 2"),
        ("--find Q m=2", "called 'Q'"),
        ("--find F m=2 v=3 w=1", "called 'w'"),
        ("--find F m=2 v=fast", "v must be a number"),
        ("--find F m=2 v=1e999", "v must be a finite number"),
        ("--find F m=2 v=3kg", "v is in m/s"),
        ("--find F F=2", "F is to be found"),
        ("--find F m=2 m=3", "m is given twice"),
        ("--find F m", "not of the form name=value"),
        ("--find F m=2 v=3 --use 8", "no equation with the number or line 8"),
        ("--find F m=2 v=3 F=3:1", "a range is low:high"),
        ("m=2", "say what to find"),
    ],
)
def test_bad_input_is_named(spring, arguments, message):
    code, out, err = spring(*arguments.split())
    assert (code, out) == (2, "") and message in err


def test_it_does_not_write_over_its_document(run, note):
    path = note(SPRING)
    assert run("calc", path, "--find", "F", "m=2", "v=3", "-o", path)[0] == 2
    assert path.read_text("utf-8") == SPRING


def test_a_paper_alone_gives_the_thrust_of_the_model(run):
    from derivant.generated import inclined_wall

    paper = outside("papers", "inclined-surcharge.md")
    case = {"H": 6, "q": 10, "phi": 30, "delta": 20, "theta": 80, "beta": 12}
    wall = inclined_wall.solve(gamma=0, **case)
    given = [f"{name}={value}" for name, value in case.items()]
    found = ("--find", "P_a", "--find", "alpha", "--format", "json")
    results = json.loads(run("calc", paper, *found, *given)[1])["results"]
    assert math.isclose(results["P_a"], wall.thrust, rel_tol=1e-9)
    assert math.isclose(results["alpha"], wall.failure_angle, rel_tol=1e-9)
