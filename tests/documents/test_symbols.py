import pytest

from derivant.checking.dimensions import dimension_of
from derivant.errors import InputError
from derivant.reading.documents import read_document
from derivant.reading.documents.glossary import glossary
from derivant.reading.documents.symbols_file import read_symbols


@pytest.fixture
def units(write):
    def learnt(prose):
        entries = glossary(read_document(write(f"{prose}\n\n$$x = y$$")))
        return {e.name: dimension_of(e.unit) for e in entries if e.unit is not None}

    return learnt


@pytest.mark.parametrize(
    ("prose", "expected"),
    [
        (r"where $\gamma$ is the unit weight", {"γ": "N/m^3"}),
        ("where γ is the unit weight and H the height of the wall", {"γ": "N/m^3", "H": "m"}),
        ("Let $m$ and $v$ be the mass and velocity, respectively.", {"m": "kg", "v": "m/s"}),
        ("H : height of the wall\n\nq : load in KN/m^2 .", {"H": "m", "q": "Pa"}),
        ("- $k$ = stiffness (N/mm)\n- $t$ = time", {"k": "N/m", "t": "s"}),
        ("| $c_p$ | specific heat | J/kg K |\n| $n$ | count | - |", {"c_p": "J/(kg*K)", "n": ""}),
        (r"$E$ & modulus & \si{\giga\pascal} \\", {"E": "Pa"}),
        ("| Depth, $z$ (m) | $P_a$ (kN/m) |", {"z": "m", "P_a": "N/m"}),
        (r"with $g = 9.81\,\mathrm{m\,s^{-2}}$", {"g": "m/s^2"}),
        ("the drag coefficient $C_D$ of a sphere of radius $r$", {"C_D": "", "r": "m"}),
        (
            "where $w$ is the force per unit length, and $h$ is the specific energy",
            {"w": "N/m", "h": "J/kg"},
        ),
        (
            "where $s$ is the pressure gradient and $D$ the temperature rise",
            {"s": "Pa/m", "D": "K"},
        ),
        ("It has the wavenumber $k = 2 a / b$.", {"k": "1/m"}),
        ("So the mean spacing is\n\n$$a = 2 b$$", {"a": "m"}),
        ("in terms of density, $a$, and temperature, $b$.", {"a": "kg/m^3", "b": "K"}),
        ("the heat capacity at constant volume $C$", {}),
        ("the gradient of pressure $G$, and the change in energy with $n$", {}),
        ("where $R$ is the response index (m s)$^{1/2}$", {}),
        ("where $f$ is the probability density", {}),
        ("where $T$ is the period, $k$ is the constant", {"T": "s"}),
        ("the moment from the other force $M$", {}),
        ("where $A$ is the area of plane $i$ for unit length", {"A": "m"}),
    ],
)
def test_units_are_learnt_only_where_the_words_leave_no_doubt(units, prose, expected):
    assert units(prose) == {name: dimension_of(unit) for name, unit in expected.items()}


def test_the_variant_of_pi_is_a_symbol_of_its_own(findings):
    found = findings(r"$$a = 2 \pi \varpi \tag{1}$$ so $$a = 2 \pi^2 \tag{2}$$")
    assert found["1"].text == "a = 2·π·ϖ"
    assert not found["2"].verdict.holds


def test_capitals_are_one_name_unless_each_is_a_symbol(findings):
    found = findings(r"$$AC = 2 AB \tag{1}$$ $$PV = n R T \tag{2}$$ so $$P = n R T / V \tag{3}$$")
    assert [found[label].text for label in "12"] == ["AC = 2·AB", "P·V = n·R·T"]
    assert found["3"].verdict == "proved"


FALL = r"A body falls: $$h = \frac{1}{2} g t \tag{1}$$ where $h$ is the height, $g$ is the acceleration and $t$ is the time."


def test_dimensions_clash_with_the_text(findings):
    found = findings(FALL)["1"]
    assert (found.verdict, found.reason) == (
        "suspect",
        "h has the unit m, but the right side has the unit m/s",
    )
    assert "t is the time" in found.evidence
    assert r"h = \frac{1}{2} g t^2" in [repair.latex for repair in found.repairs]


def test_a_clash_names_the_equations_that_cause_it(findings):
    text = (
        r"Let $F$ be the force, $A$ the area and $z$ the depth. "
        r"$$p = F / A \tag{1}$$ $$w = p A z \tag{2}$$ $$u = w + F A \tag{3}$$"
    )
    found = findings(text)
    assert [label for label in found if found[label].verdict.accuses] == ["3"]
    assert found["3"].follows_from == ["1", "2"]
    assert "Eq 1 and Eq 2" in found["3"].reason


def test_the_symbols_file_overrides_the_text(findings, write):
    symbols = write('[symbols]\ng = "m/s"', "a.toml")
    assert findings(FALL, symbols=symbols)["1"].verdict == "premise"
    symbols = write("[symbols]\nrho = 'kg/m^3'\n'\\sigma_y' = { unit = 'MPa' }", "b.toml")
    assert findings(r"$$\sigma_y = 2 \rho \tag{1}$$", symbols=symbols)["1"].verdict == "suspect"


def test_the_symbols_file_makes_letters_one_name(findings, write):
    symbols = write("[symbols]\nRe = {}", "a.toml")
    assert findings(r"$$f = 64 / (R Re) \tag{1}$$", symbols=symbols)["1"].text == "f = 64 / (R·Re)"


@pytest.mark.parametrize(
    "text",
    [
        # A plane problem, in which forces are for each unit of length.
        r"$$W = \gamma A \tag{1}$$ where $W$ is the weight, $\gamma$ is the unit weight and $A$ is the area.",
        # A fitted formula.
        r"$$v = 0.85 r s \tag{1}$$ where $v$ is the velocity, $r$ is the radius and $s$ is the distance.",
        # Mathematics, in which time is a pure number.
        r"At time $t$ the displacement $x$ is $$x = t^2 \tag{1}$$",
        # A symbol with a new meaning.
        r"$$v = x / t \tag{1}$$ where $v$ is the speed, $x$ is the distance and $t$ is the time."
        r" A box has $$v = x^2 h \tag{2}$$ where $v$ is the volume and $h$ is the height.",
        # A loose description that the equations outvote.
        r"Here $N$ is the stress, $u$ is the pressure, $A$ is the area, $m$ is the mass and $g$ is"
        r" the acceleration. $$N = u A \tag{1}$$ $$N = m g \tag{2}$$",
    ],
)
def test_dimensions_accuse_nothing_that_could_be_meant(findings, text):
    assert {found.verdict for found in findings(text).values()} == {"premise"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[symbols", "not valid TOML"),
        ("[symbols]\n'θ' = 'deg'".encode("cp1253"), "not in UTF-8"),
        ("H = 'm'", r"H must stand under a line that reads \[symbols\]"),
        ("[symbols]\nH = 3", "H needs a unit in quotes"),
        ("[symbols]\nH = 'furlongz'", "the unit of H, 'furlongz', is not known"),
        ("[symbols]\nH = 'm^9^9^9'", "is not known"),
        ("[symbols]\nH = { units = 'm' }", "H has the field units; choose from"),
        ("[symbols]\n'a + b' = 'm'", "is not the name of a symbol"),
        ("[symbols]\nphi = 'deg'\n'φ' = 'deg'", "φ is given twice"),
    ],
)
def test_a_bad_symbols_file_names_its_fault(write, text, message):
    with pytest.raises(InputError, match=message):
        read_symbols(write(text, "a.toml"))


@pytest.mark.parametrize(
    ("entry", "premise", "step", "holds_without"),
    [
        (
            'K = { shape = "n x n", symmetric = true }\nu = { shape = "n" }',
            r"f = K u, \quad K \in \mathbb{R}^{n \times n}",
            "f^T = u^T K",
            False,
        ),
        ('m = { varies_with = ["t"] }', "p = m v", r"\frac{dp}{dt} = m \frac{dv}{dt}", True),
    ],
)
def test_types_in_the_file_change_what_follows(
    findings, write, entry, premise, step, holds_without
):
    text = f"$${premise} \\tag{{1}}$$\n\nHence\n\n$${step} \\tag{{2}}$$"
    symbols = write(f"[symbols]\n{entry}", "symbols.toml")
    assert findings(text)["2"].verdict.holds == holds_without
    assert findings(text, symbols=symbols)["2"].verdict.holds != holds_without


@pytest.mark.parametrize(
    "entry", ['shape = "n x n x n"', 'shape = "m x n", symmetric = true', 'varies_with = "x"']
)
def test_a_type_that_makes_no_sense_is_refused_by_name(findings, write, entry):
    symbols = write(f"[symbols]\nK = {{ {entry} }}", "symbols.toml")
    with pytest.raises(InputError, match=r"symbols\.toml: .*K"):
        findings("$$f = K u$$", symbols=symbols)
