"""The map of a derivation as blocks: each equation, what it follows from, and where errors spread."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict
from derivant.reporting.coverage import Standing, standing
from derivant.reporting.dependencies import Dependencies, Equation
from derivant.reporting.pages import blocks as b
from derivant.reporting.places import counted, place_of, worst

_MOST_NAMED = 24
_MOST_TILES_LABELLED = 120
_ROWS_UNFOLDED = 90
_PRESSING = (Standing.FLAGGED, Standing.LISTED)
_CAPTION = (
    "An arrow runs from an equation to one that follows from it. It is thick and red where an "
    "error is carried on, and dashed where the step is flagged or was not found to hold."
)


class DerivationMap:
    def __init__(self, dependencies: Dependencies, anchor: Callable[[Finding], str]) -> None:
        self._dependencies, self._anchor = dependencies, anchor

    def overview(self) -> list[b.Block]:
        """Every equation as a tile, in the order printed."""
        findings = [f for one in self._dependencies.equations for f in one.findings]
        present = set(map(standing, findings))
        key = [
            b.Node(one.words, "", one.sign, one.name.lower()) for one in Standing if one in present
        ]
        tiles = [self._node(finding) for finding in findings]
        if len(tiles) > _MOST_TILES_LABELLED:
            quiet = [one.name.lower() for one in (Standing.GIVEN, Standing.FOLLOWS)]
            tiles = [replace(one, label="") if one.standing in quiet else one for one in tiles]
        return [b.Tiles(tiles, key)] * (len(tiles) > 1)

    def spread(self) -> list[b.Block]:
        """In words. There is nothing if nothing rests on a wrong equation."""
        wrong = [one for one in self._dependencies.equations if one.standing == Standing.FLAGGED]
        said = [self._told(one) for one in wrong if one.users]
        if said and (ends := [one for one in wrong if not one.users]):
            said.append(["Nothing was found to rest on ", *self._listed(ends, " or "), "."])
        return [b.Bullets(said)] * bool(said)

    def chains(self) -> list[b.Block]:
        """Those with something to look at come first, and are never folded."""
        shown: list[b.Chain] = []
        folded: list[b.Chain] = []
        for chain in sorted(self._dependencies.chains(), key=lambda one: not _is_pressing(one)):
            has_room = sum(len(one.nodes) for one in shown) + len(chain) <= _ROWS_UNFOLDED
            is_shown = _is_pressing(chain) or (has_room and not folded) or not shown
            (shown if is_shown else folded).append(self._chain(chain))
        more = b.Reveal(f"Show {counted(len(folded), 'more chain')}", [b.Map(folded)])
        return [b.Map(shown, _CAPTION)] * bool(shown) + [more] * bool(folded)

    def _node(self, finding: Finding) -> b.Node:
        how, anchor = standing(finding), self._anchor(finding)
        place = place_of(finding)
        return b.Node(
            place, finding.text, how.sign, how.name.lower(), anchor, finding.label, how.words
        )

    def _chain(self, chain: Sequence[Equation]) -> b.Chain:
        return b.Chain([self._node(one.chief) for one in chain], list(self._arrows(chain)))

    def _arrows(self, chain: Sequence[Equation]) -> Iterator[b.Arrow]:
        rows = {equation: row for row, equation in enumerate(chain)}
        for user in chain:
            steps = (finding for finding in user.findings if finding.verdict.holds)
            sure = {source for step in steps for source in self._dependencies.sources_of(step)}
            for source in user.sources:
                if source.passes_an_error_to(user):
                    yield b.Arrow(rows[source], rows[user], "carries")
                else:
                    yield b.Arrow(
                        rows[source], rows[user], "follows" if source in sure else "fails"
                    )

    def _told(self, wrong: Equation) -> b.Text:
        later = wrong.below()
        text = [b.Strong(place_of(wrong.chief)), " leads to ", *self._listed(later), "."]
        if carriers := wrong.carriers():
            where = ["each of them"] if carriers == later and later[1:] else self._listed(carriers)
            return [*text, " Its error is carried into ", *where, "."]
        unharmed = (
            worst(f for one in later for f in one.findings).severity <= Verdict.PREMISE.severity
        )
        return [*text, " Its error was not found to be carried there." * unharmed]

    def _listed(self, equations: Sequence[Equation], last: str = " and ") -> b.Text:
        named: list[b.Text] = [
            [b.Link(place_of(one.chief), self._anchor(one.chief))]
            for one in equations[:_MOST_NAMED]
        ]
        rest = len(equations) - len(named)
        return b.joined(named + [[f"{rest} more"]] * bool(rest), last)


def _is_pressing(chain: Sequence[Equation]) -> bool:
    return any(one.standing in _PRESSING for one in chain)
