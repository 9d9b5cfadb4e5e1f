import random
import re

import pytest
from manuscripts import long_paper
from support import outside

import derivant

CRATE = long_paper(10)
FOLLOWS = {"4": ["2"], "5": ["3", "4"], "6": ["1", "5"], "7": ["6"], "10": ["7", "8", "9"]}


def flags(found):
    return [label for label, finding in found.items() if finding.verdict.accuses]


def with_typo(text, label, old, new):
    (line,) = (line for line in text.split("\n") if line.endswith(f"$$ ({label})"))
    assert old in line
    return text.replace(line, line.replace(old, new, 1))


def test_each_equation_is_traced_to_its_sources(findings):
    found = findings(CRATE)
    assert {k: f.follows_from for k, f in found.items() if f.verdict == "proved"} == FOLLOWS
    assert [k for k, f in found.items() if f.verdict == "premise"] == ["1", "2", "3", "8", "9"]


def test_sources_are_found_with_no_help_from_the_text(findings):
    bare = "\n\nText.\n\n".join(line for line in CRATE.split("\n") if line.startswith("$$"))
    assert [k for k, f in findings(bare).items() if f.verdict == "proved"] == list(FOLLOWS)


def test_symbols_used_again_in_later_cases_mislead_nothing(findings):
    found = findings(long_paper(40))
    assert not flags(found)
    assert [found[str(30 + int(k))].follows_from for k in FOLLOWS] == [
        [str(30 + int(source)) for source in sources] for sources in FOLLOWS.values()
    ]


@pytest.mark.parametrize(
    ("label", "old", "new"),
    [
        ("4", " - ", " + "),
        ("5", r"\sin", r"\cos"),
        ("5", "W", "N"),
        ("6", r"\mu W", "W"),
        ("7", "/ 2}", "/ 3}"),
        ("10", "h_{1}", "h_{1}^2"),
        ("10", r"\tan\beta_{1}", r"\tan\theta"),
    ],
)
def test_one_typo_gives_one_finding_and_its_repair(findings, label, old, new):
    sound = findings(CRATE)[label].text
    found = findings(with_typo(CRATE, label, old, new))
    assert flags(found) == [label]
    assert found[label].counterexample
    assert sorted(sound) in [sorted(repair.text) for repair in found[label].repairs]
    assert all(found[other].verdict == "proved" for other in FOLLOWS if other != label)


@pytest.mark.parametrize(("label", "old", "new"), [("2", "N +", "N -"), ("8", r"\sin", r"\cos")])
def test_later_equations_show_that_a_premise_is_misprinted(findings, label, old, new):
    found = findings(
        with_typo(CRATE, label, old, new)
        + r"Hence $$U_1 (2 + \mu \tan\beta_1) = W h_1 (2 + \mu \cot\theta)$$"
    )
    assert flags(found) == [label]
    assert old in found[label].repairs[0].latex


def test_a_slip_that_is_carried_on_is_one_finding(findings):
    found = findings(
        r"$$y = a x + b \tag{1}$$ From (1), $$y - b = a x \tag{2}$$ Solving (2) gives "
        r"$$x = \frac{y + b}{a} \tag{3}$$ Squaring (3), $$x^2 = \frac{(y + b)^2}{a^2} \tag{4}$$"
    )
    assert flags(found) == ["3"]
    assert (found["4"].verdict, found["4"].inherits) == ("proved", ["3"])


def test_a_recast_equation_needs_no_words_to_be_suspect(findings):
    text = r"$$P \sin(a - b) = R \cos c \tag{1}$$ $$R = \frac{P \sin(a + b)}{\cos c} \tag{2}$$"
    assert flags(findings(text)) == ["2"]


def test_named_sources_that_do_not_suffice_leave_it_undecided(findings):
    found = findings(
        r"$$y = a x \tag{1}$$ Substituting into (1) gives $$y = \sin(b) \ln c + 7 \tag{2}$$"
    )
    assert found["2"].verdict == "undecided"
    assert "the text derives it from Eq 1" in found["2"].reason


@pytest.mark.parametrize(
    "text",
    [
        r"Newton's law is $$F = m a$$ The weight is therefore $$F = m g$$",
        r"$$x = r \cos\theta$$ $$y = r \sin\theta$$",
        r"One root is $$x = a + b \sqrt{c}$$ or $$x = a - b \sqrt{c}$$",
        r"$$K = \frac{1 - \sin\phi}{1 + \sin\phi}$$ Similarly, we obtain $$K = \frac{1 + \sin\phi}{1 - \sin\phi}$$",
        r"$$N \cos\alpha + S \sin\alpha = W \tag{1}$$ With a load, (1) becomes $$N \cos\alpha + S \sin\alpha = W + D$$",
        r"$$p = \gamma s + c \tag{1}$$ At the top this vanishes, so (1) reduces to $$p = \gamma s$$",
        "$$E = m v^2 / 2$$\n\n# Springs\n\nThus $$E = k v^2 / 2$$ where $k$ is the stiffness.",
        r"$$f(x) = x^2 + 1$$ Therefore $$f(-x) = x^2 + 1$$",
        r"$$x^2 - 1 = x - 1$$ is solved next.",
        "The footing sinks at unit speed.\n\n$$W = q b V_n \\sin a = q b V_F = q b \\cdot 1$$",
        r"$$1 = m - 9 n$$ $$3 = m - 7 n$$ $$8 = m - 3 n$$",
        r"It starts at rest: $$W = m v^2 / 2 - m u^2 / 2 = m v^2 / 2 - 0$$",
        r"$$T = A (1 + k M^2)$$ Thus $$dT = dA (1 + k M^2) + 2 A k M dM$$",
        r"For example, $$T = \frac{8.02}{10} = 0.802$$ and thus $$T = \frac{5.28}{10} = 0.528$$",
    ],
)
def test_what_authors_do_on_purpose_is_no_error(findings, text):
    assert not flags(findings(text))


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        (
            r"$$P = q \tan\alpha \tag{1}$$ At its peak $$P = q \tan\alpha_{cr} \tag{2}$$",
            "α_cr stands for α",
        ),
        (r"$$p = k s + c \tag{1}$$ Here $c$ is zero, so $$p = k s \tag{2}$$", "c = 0"),
        (
            r"$$m a = m g \sin\theta \tag{1}$$ $$a = g \sin\theta \tag{2}$$",
            "the factor that cancels",
        ),
        (r"$$v^2 = 2 g h \tag{1}$$ $$v = \sqrt{2 g h} \tag{2}$$", "positive"),
        (
            r"$$a x^2 + b x + c = 0 \tag{1}$$ so $$x = \frac{-b - \sqrt{b^2 - 4 a c}}{2 a} \tag{2}$$",
            "of several",
        ),
        (r"$$F = \frac{R \sum S}{R \sum W} \tag{1}$$ $$F \sum W = \sum S \tag{2}$$", "each sum"),
    ],
)
def test_what_had_to_be_assumed_is_stated(findings, text, condition):
    found = findings(text)["2"]
    assert (found.verdict.holds, found.follows_from) == (True, ["1"])
    assert condition in "; ".join(found.conditions)


@pytest.mark.parametrize(
    "text",
    [
        "$$u = a b$$\n\nFor the outgoing ray,\n\n$$u_f = u_i$$",
        "$$T = s - p$$\n\nThus\n\n$$T_s = (T_g + T_2) - T_1$$",
        "$$R_s = a + b$$\n\n$$R = c d$$\n\nThus\n\n$$c d = a + b$$",
        r"$$\sum_{n=1}^\infty \frac{1}{n} < \infty$$",
        "$$J = k w \\tag{1}$$\n\n$$c J = m k \\tag{2}$$\n\nFrom (1) and (2) we obtain\n\n$$W = 3 m - 3 c w$$",
        "$$x = a / b$$\n\n$$W = c x$$\n\nThus\n\n$$W = c a / b$$\n\nHence\n\n$$x = a / b$$",
        "$$Q = k \\sqrt{S}$$\n\nSo\n\n$$S = Q^2 / k^2$$\n\nNothing is lost:\n\n$$Q_a = Q_b$$",
        "As $X$ and $Y$ are independent,\n\n$$\\operatorname{Cov}[X, Y] = 0$$",
        "$$F = f = P - R$$\n\nThe last step is\n\n$$F = f = P - R$$",
        "$$x + y = 1$$\n\n$$p = 2 x + 2 y - 2$$\n\nThus\n\n$$p = 7 x + 7 y - 7$$",
        "$$a + b = v$$\n\nLet\n\n$$v := b + a$$",
        r"$$j(t) \approx j(0) \cos(r t)$$",
        "$$S = \\sum_{i=1}^n G_i$$\n\nHere $G_n = 0$, so\n\n$$G_{n-1} + G_{n-2} = 0$$",
    ],
)
def test_what_only_a_guess_would_show_does_not_hold(findings, text):
    assert not list(findings(text).values())[-1].verdict.holds


@pytest.mark.parametrize(
    ("laws", "words", "true", "false"),
    [
        (
            ["C = K / Q + h Q / 2"],
            "Minimizing gives",
            r"Q^* = \sqrt{2 K / h}",
            r"Q^* = \sqrt{K / h}",
        ),
        (
            ["p(u) = u^2 - 2 a u - b"],
            "Its larger root is",
            r"r = a + \sqrt{a^2 + b}",
            r"r = a + \sqrt{a^2 - b}",
        ),
        (
            ["F = k v + c v^2"],
            "If there is wind,",
            "F = k (v - w) + c (v - w)^2",
            "F = k (v - w) + c (v + w)^2",
        ),
        (["a = 2 d", "V = a b + c"], "The first term is", "W = 2 d b", "W = 3 d b"),
        (["q = q(x)", "r = q_x"], "Hence", r"(1/q)_x = -r / q^2", r"(1/q)_x = r / q^2"),
        (
            [r"c \sin(w t + p) = a \cos w t + b \sin w t"],
            "So",
            "c^2 = a^2 + b^2",
            "c^2 = a^2 - b^2",
        ),
        (
            [r"F = 1 / (s + a)^2"],
            "Thus",
            r"\mathcal{L}^{-1}\{F\} = t e^{-a t}",
            r"\mathcal{L}^{-1}\{F\} = t e^{a t}",
        ),
        (["y = a x"], "Thus", r"\myframe{x = y / a}", r"\myframe{x = y a}"),
        (["u + c^2 > 0", "w = 3 z"], "With $c = b$ it becomes", "u + b^2 > 0", "u - b^2 > 0"),
        (["a + g = b", "w = 3 z"], "Without generation, this gives", "a = b", "a = 2 b"),
        (["t = E[a + u]"], "Then", "E[a + d + u] = t + d", "E[a + d + u] = t - d"),
        ([r"x_j^\pm = x_j \pm h / 2"], "So", "x_j^+ - x_j^- = h", "x_j^+ - x_j^- = 2 h"),
        (
            [r"j(t) = \int_0^\infty R j(t - s) f(s) ds", r"j(t) = j_0 \exp(r t)"],
            "Substituting gives",
            r"1 / R = \int_0^\infty \exp(-r s) f(s) ds",
            r"1 / R = \int_0^\infty \exp(r s) f(s) ds",
        ),
    ],
)
def test_the_words_say_how_a_step_is_made(findings, laws, words, true, false):
    for step, holds in ((true, True), (false, False)):
        text = "\n\n".join([*(f"$${law}$$" for law in laws), words, f"$${step}$$"])
        assert list(findings(text).values())[-1].verdict.holds == holds


def test_a_segment_is_one_name_though_the_prose_names_its_ends(findings):
    text = "The line AB runs from $A$ to $B$.\n\n$$R = k AB^2 \\tag{1}$$\n\n$$AB = 2 H \\tag{2}$$\n\nSo\n\n$$R = 4 k H^2 \\tag{3}$$"
    assert findings(text)["3"].follows_from == ["1", "2"]


def test_a_sum_is_not_taken_for_one_term(findings):
    text = r"$$F = \frac{\sum a b}{\sum b c} \tag{1}$$ $$F = \frac{\sum a}{\sum c} \tag{2}$$"
    assert not findings(text)["2"].verdict.holds


def test_a_call_is_not_proved_as_a_product(findings):
    text = r"$$x'(0) = 0 \tag{1}$$ $$x' = k x \tag{2}$$ $$\mathcal{L}^{-1}\{s F\} = s \mathcal{L}^{-1}\{F\} \tag{3}$$"
    assert not any(finding.verdict.holds for finding in findings(text).values())


def test_two_equations_are_solved_together(findings):
    text = r"$$x + y = a \tag{1}$$ $$x - y = b \tag{2}$$ $$x^2 - y^2 = a b \tag{3}$$"
    assert findings(text)["3"].follows_from == ["1", "2"]


def test_a_definition_after_where_serves_the_equation_before_it(findings):
    found = findings(r"$$P = a b^2 c \tag{1}$$ so $$P = K c \tag{2}$$ where $$K = a b^2 \tag{3}$$")
    assert (found["2"].follows_from, found["3"].verdict) == (["1", "3"], "premise")


@pytest.mark.parametrize(("result", "verdict"), [("3", "proved"), ("2", "suspect")])
def test_calculus(findings, result, verdict):
    text = rf"$$R = \int_0^L k s^2 \, ds \tag{{1}}$$ Integrating (1) gives $$R = \frac{{k L^3}}{{{result}}} \tag{{2}}$$"
    assert findings(text)["2"].verdict == verdict


@pytest.mark.parametrize("first", ["A", r"\mathbb{E}[X]"])
@pytest.mark.parametrize(("middle", "verdict"), [("2ab", "proved"), ("3ab", "suspect")])
def test_each_link_of_a_chain(findings, first, middle, verdict):
    found = findings(f"$${first} = (a + b)^2 = a^2 + {middle} + b^2 = a (a + 2b) + b^2$$")[1]
    assert found.verdict == verdict
    assert [repair.edit for repair in found.repairs] == ["2 for 3"] * (verdict == "suspect")


def test_labels_and_numbered_rows_in_latex(findings):
    text = r"""\begin{equation}\label{eq:f} F = m a \end{equation}
Using Eq.~\eqref{eq:f},
\begin{align} W &= F x \\ &= m a x^2 \end{align}"""
    found = findings(text, "a.tex")
    assert flags(found) == ["3"]
    assert found["3"].follows_from == ["1", "2"]


@pytest.mark.parametrize(
    ("name", "template"),
    [
        (
            "a.md",
            "$$v = a t \\tag{1}$$\nSolving (1) gives\n<!-- derivant: given -->\n$$t = v a \\tag{2}$$",
        ),
        (
            "a.md",
            "$$v = a t \\tag{1}$$\nSolving (1) gives\n$$t = v a \\tag{2}$$ <!-- derivant: given -->",
        ),
        (
            "a.tex",
            "\\[v = a t \\tag{1}\\]\nSolving (1) gives\n\\[t = v a \\tag{2} % derivant: given\n\\]",
        ),
        (
            "a.rst",
            ".. math:: v = a t \\tag{1}\n\nSolving (1) gives\n\n.. derivant: given\n\n.. math:: t = v a \\tag{2}",
        ),
    ],
)
def test_a_comment_marks_an_equation_as_given(findings, name, template):
    text = template.replace("t = v a", r"t = \frac{v}{a^2}")
    assert flags(findings(text.replace("derivant:", "note:"), name)) == ["2"]
    assert findings(text, name)["2"].reason == "the author has marked it as given"


def test_what_cannot_be_read_is_said_so_and_the_rest_is_judged(findings):
    found = findings(
        r"$$\mathbf{F} = m \mathbf{a} \tag{1}$$ $$y = (x \tag{2}$$ $$2 + 2 = 4 \tag{3}$$"
    )
    assert [finding.verdict for finding in found.values()] == ["premise", "unreadable", "proved"]


def test_a_time_limit_gives_undecided(findings):
    assert findings(CRATE, time_limit=1e-4)["10"].verdict == "undecided"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_findings_do_not_depend_on_the_encoding(findings, encoding):
    text = "Kötter:\n$$y = a \\sin 30° + b \\tag{1}$$\nSolving (1) gives\n$$b = y + a \\sin 30° \\tag{2}$$"
    assert findings(text.replace("\n", "\r\n").encode(encoding)) == findings(text)


def test_damaged_copies_never_give_a_traceback(findings):
    draw = random.Random(1)
    pieces = re.findall(r"\\[a-z]+|\$\$|.", "\n".join(CRATE.split("\n")[5:26]), re.S)
    for _ in range(12):
        damaged = list(pieces)
        for _ in range(12):
            damaged[draw.randrange(len(damaged))] = draw.choice(pieces)
        assert all(finding.reason for finding in findings("".join(damaged)).values())


def test_the_inclined_surcharge_paper():
    found = {
        f.label: f for f in derivant.audit(outside("papers", "inclined-surcharge.md")).findings
    }
    sources = {"2": "1", "4": "2 3", "5": "4", "6": "5", "8": "7", "10": "8 9", "11": "6 10"}
    sources |= {"16": "2 11", "21": "10 19 20", "22": "18 21", "25": "17 22 24", "26": "25"}
    assert {
        k: " ".join(found[k].follows_from) for k in sources if found[k].verdict == "proved"
    } == sources
    assert flags(found) == ["28"]
    assert found["28"].repairs[0].edit == "q for γ"


def test_the_combined_load_paper():
    found = {f.label: f for f in derivant.audit(outside("papers", "combined-load.md")).findings}
    assert flags(found) == ["1", "9", "10", "29"]
    assert found["9"].repairs[0].edit == "2 for 3"


def test_the_sign_in_a_sum_over_slices():
    report = derivant.audit(outside("cases", "documents", "soil_bishop_method.md"))
    (found,) = (finding for finding in report.findings if finding.verdict.accuses)
    assert (found.line, found.repairs[0].edit[:7]) == (171, "+ for −")
