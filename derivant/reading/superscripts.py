"""Learns which superscripts are labels, and so part of a name, and which are powers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace

from derivant.names import is_bold
from derivant.reading.meaning import INDEX_LABEL
from derivant.reading.rows import scripts_of, spelling
from derivant.reading.syntax import Phrase
from derivant.reading.token import BEFORE_AN_OPERAND, Token, after_scripts, partner
from derivant.reading.tokenizing import raised_on, script_text
from derivant.reading.usage import Use

_STEP = re.compile(r"([^\W\d])[+-](?:\d|\d/2)")
_COORDINATES = frozenset("xyzrθφt")


def labels_in(
    formulas: Iterable[list[Token]], mentioned: Set[str], declared: Set[str]
) -> Iterator[tuple[str, str]]:
    """Each name with each superscript that a whole document uses as a label on it."""
    survey = _Survey()
    for tokens in formulas:
        survey.add(tokens)
    for name, texts in survey.raised.items():
        for text in texts:
            if f"{name}^{text}" in declared or survey.is_label(name, text, mentioned):
                yield name, text


class _Survey:
    def __init__(self) -> None:
        self.raised: dict[str, set[str]] = defaultdict(set)
        self._quantities: set[str] = set()
        """The letters that stand by themselves in a formula, outside any superscript."""
        self._exponents: set[str] = set()
        """The letters in the superscript of a bracket or a number, which are surely powers."""
        self._indices: set[str] = set()
        self._subjects: set[tuple[str, str]] = set()
        self._by_letter: dict[str, set[str]] = defaultdict(set)

    def add(self, tokens: list[Token]) -> None:
        has_relation = any(token.kind == "REL" for token in tokens)
        skipped = 0
        for index, token in enumerate(tokens):
            if token.kind == "SUB":
                self._indices |= set(re.findall(r"(?<![^\W\d])[^\W\d](?![^\W\d])", token.value))
            elif token.kind in ("UPPER", "LOWER"):
                end = partner(tokens, index + 1)
                skipped = max(skipped, end)
                if token.kind == "UPPER" and _is_raised_formula(tokens, index):
                    self._exponents |= {t.value for t in tokens[index:end] if t.kind == "NAME"}
            elif token.kind == "NAME":
                is_plain = index + 1 == len(tokens) or tokens[index + 1].kind not in ("SUB", "SUP")
                if (
                    index > skipped - 1
                    and is_plain
                    and has_relation
                    and not _is_counted(tokens, index)
                ):
                    self._quantities.add(token.value)
                if found := raised_on(tokens, index):
                    self._add_raised(tokens, index, *found)

    def _add_raised(self, tokens: list[Token], index: int, name: str, start: int, end: int) -> None:
        text = script_text(tokens[start + 1 : end])
        if name in ("e", "π", "d", "∂") or name[0] == "∇":
            self._exponents |= {t.value for t in tokens[start:end] if t.kind == "NAME"}
            return
        self.raised[name].add(text)
        self._by_letter[name.partition("_")[0]].add(text)
        after = after_scripts(tokens, index + 1)
        if after < len(tokens) and tokens[after].value == "(":
            after = partner(tokens, after) + 1
        starts = not index or tokens[index - 1].kind in ("NEWLINE", "GAP", "COMMA")
        if starts and (after == len(tokens) or tokens[after].value == "="):
            self._subjects.add((name.partition("_")[0], text))

    def is_label(self, name: str, text: str, mentioned: Set[str]) -> bool:
        letter = name.partition("_")[0]
        others = self._by_letter[letter]
        if re.fullmatch(r"\([^()]{1,6}\)", text):
            return (not re.search("[/*]", text) and not set(text) & self._exponents) or text[
                1:-1
            ].isalnum()
        if text in ("0", "1"):
            return True  # Nobody writes such a power.
        if text in ("2", "3"):
            # Only among S¹, S² and S³ is it a label.
            return "1" in self.raised[name] and (letter, "1") in self._subjects
        if text in ("T", "H"):
            return False  # The types settle whether it is a transpose.
        step = _STEP.fullmatch(text)
        counter = step[1] if step else text
        if not counter.isalpha():
            return False
        is_subject = any((letter, one) in self._subjects for one in others if one[:1] == counter[0])
        if len(counter) > 1:
            return not set(counter) <= self._quantities | self._exponents or is_subject
        if counter in self._exponents:
            return is_subject or (is_bold(name) and bool(step))
        if counter not in self._quantities:
            is_spoken_of = counter in mentioned and counter not in self._indices
            has_steps = sum(one[:1] == counter for one in others) > 1
            return not is_spoken_of or is_subject or has_steps or "_" in name or is_bold(name)
        # Time and the axes are quantities, but hardly exponents of one.
        return (
            is_subject
            or is_bold(name)
            or (counter in _COORDINATES and "_" in name)
            or self._is_tag(letter, counter)
        )

    def _is_tag(self, letter: str, counter: str) -> bool:
        """Whether a letter that is a quantity too is a label here, as it is on other names."""
        is_elsewhere = any(text == counter for _, text in self._subjects)
        return is_elsewhere or (
            counter == "t" and any(t[:1] == "t" and t != "t" for t in self._by_letter[letter])
        )


def _is_raised_formula(tokens: list[Token], index: int) -> bool:
    return (
        index > 0
        and tokens[index - 1].kind in ("CLOSE", "NUMBER")
        and tokens[index - 1].value != "]"
    )


def _is_counted(tokens: list[Token], index: int) -> bool:
    """Whether it is only given its range, as in `i = 1, …` or `k ≥ 0`."""
    starts = not index or tokens[index - 1].kind in (
        *BEFORE_AN_OPERAND - {"ADDOP", "MULOP", "REL", "LBRACE", "SLASH"},
        "TEXT",
    )
    return (
        starts
        and tokens[index].value in "ijkl"
        and [t.kind for t in tokens[index + 1 : index + 2]] == ["REL"]
    )


def has_labels(name: str, uses: Mapping[str, list[Use]]) -> bool:
    """Whether superscripts on a name count steps, as in u^{n+1}, or layers, as in w^{(2)}."""
    groups = [scripts_of(use.item).get("UPPER") for use in uses[name]]
    texts = [spelling(group) if group and group.parts[0].value else "" for group in groups]
    labels = [text for text in texts if INDEX_LABEL.fullmatch(text)]
    if name in ("e", "π") or not labels:
        return False
    counters = {letter for text in labels for letter in text if letter.isalpha()}
    is_counted = any(
        not any(
            use.item.start > group.start and use.item.end < group.end
            for group in _superscripts(uses)
        )
        for letter in counters
        for use in uses.get(letter, [])
    )
    if any(text.startswith("(") for text in labels):
        return not any(re.search("[+-]", text) for text in labels) or not is_counted
    steps = all(group and INDEX_LABEL.fullmatch(spelling(group)) for group in groups)
    return steps and not is_counted and any(re.search("[+-]", text) for text in labels)


def _superscripts(uses: Mapping[str, list[Use]]) -> list[Phrase]:
    groups = (scripts_of(use.item).get("UPPER") for own in uses.values() for use in own)
    return [replace(group, start=group.start - 1, end=group.end + 1) for group in groups if group]
