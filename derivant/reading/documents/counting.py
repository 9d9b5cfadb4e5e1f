"""Gives equations the numbers that LaTeX would."""

import re
from string import ascii_lowercase, ascii_uppercase

_EVENT = re.compile(
    r"\\(?P<division>chapter|section|subsection)\s*[\[{]"
    r"|\\(?:numberwithin|counterwithin)\s*\{equation\}\s*\{(?P<within>\w+)\}"
    r"|\\(?P<change>set|addto)counter\s*\{(?P<counter>\w+)\}\s*\{(?P<value>-?\d{1,6})\}"
    r"|\\(?:renewcommand\s*\{?|def\s*)\\theequation\}?\s*\{(?P<form>(?:[^{}]|\{[^{}]*\})*)\}"
    r"|\\(?P<edge>begin|end)\s*\{subequations\}(?:\s*\\label\{(?P<key>[^{}]*)\})?"
    r"|\\(?:appendix(?![A-Za-z])|begin\{appendices\})"
)
_PART = re.compile(r"\\the([a-z]+)|\\(arabic|Alph|alph)\s*\{(\w+)\}|\\[A-Za-z]+|[{}\s]")
_DIVISIONS = ["chapter", "section", "subsection"]


class Counter:
    """Follows the document as far as each equation that asks for its number."""

    def __init__(self, text: str) -> None:
        self._events = list(_EVENT.finditer(text))[::-1]
        has_chapters = any(event["division"] == "chapter" for event in self._events)
        self._top = "chapter" if has_chapters else "section"
        self._within = "chapter" if has_chapters else ""
        self._form = ""
        self._counts = dict.fromkeys([*_DIVISIONS, "equation"], 0)
        self._in_appendix = False
        self._letters: int | None = None
        self.group_key = ""
        """The label of the group of equations that the last one is in."""

    def next(self, position: int) -> str:
        while self._events and self._events[-1].start() < position:
            self._follow(self._events.pop())
        if self._letters is None:
            self._counts["equation"] += 1
            return self._number()
        self._letters += 1
        return self._number() + _letter(self._letters, ascii_lowercase)

    def _follow(self, event: re.Match[str]) -> None:
        if division := event["division"]:
            level = _DIVISIONS.index(division)
            self._counts[division] += 1
            self._counts |= dict.fromkeys(_DIVISIONS[level + 1 :], 0)
            if self._within in _DIVISIONS[level:]:
                self._counts["equation"] = 0
        elif event["within"]:
            self._within, self._form = event["within"], ""
        elif event["change"]:
            before = self._counts.get(event["counter"], 0) if event["change"] == "addto" else 0
            self._counts[event["counter"]] = before + int(event["value"])
        elif event["form"] is not None:
            self._form = event["form"]
        elif event["edge"]:
            opens = event["edge"] == "begin"
            self._counts["equation"] += opens
            self._letters, self.group_key = (0, event["key"] or "") if opens else (None, "")
        else:
            self._in_appendix, self._counts[self._top] = True, 0

    def _number(self) -> str:
        if self._form:
            return _PART.sub(self._part, self._form)
        count = str(self._counts["equation"])
        return f"{self._division(self._within)}.{count}" if self._within in _DIVISIONS else count

    def _part(self, part: re.Match[str]) -> str:
        if part[1] in _DIVISIONS:
            return self._division(part[1])
        if not part[2]:
            return ""
        count = self._counts.get(part[3], 0)
        letters = ascii_uppercase if part[2] == "Alph" else ascii_lowercase
        return str(count) if part[2] == "arabic" else _letter(count, letters)

    def _division(self, name: str) -> str:
        names = _DIVISIONS[_DIVISIONS.index(self._top) : _DIVISIONS.index(name) + 1]
        parts = [str(self._counts[one]) for one in names]
        if self._in_appendix and parts:
            parts[0] = _letter(self._counts[self._top], ascii_uppercase)
        return ".".join(parts)


def _letter(count: int, letters: str) -> str:
    return letters[count - 1] if 0 < count <= len(letters) else str(count)
