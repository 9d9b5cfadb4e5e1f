"""Expands the author's own macros and environments. Nothing else of TeX is run."""

from __future__ import annotations

import re
from dataclasses import dataclass

from derivant.errors import InputError
from derivant.reading.documents.dialect import blank, group_end
from derivant.reading.documents.traced import Traced

_MOST_LEVELS = 60
_MOST_UNCLOSED = 20
_MOST_GROWTH = 2_000_000
_MOST_CALLS_IN_ONE = 10_000

_COMMAND = re.compile(r"\\(?:begin|end)\s*\{[^{}\n]*\}|\\[A-Za-z@]+|\\.", re.S)
_NAME = r"(?:\{\s*(?P<braced>\\[A-Za-z@]+)\s*\}|(?P<bare>\\[A-Za-z@]+))"
_COUNT = r"\s*(?:\[(?P<count>\d)\]\s*(?:\[(?P<default>[^\]]*)\]\s*)?)?"
_DEFINERS = {
    name: re.compile(pattern)
    for names, pattern in {
        "newcommand renewcommand providecommand DeclareRobustCommand": rf"\*?\s*{_NAME}{_COUNT}",
        "def gdef edef xdef": rf"\s*{_NAME}\s*(?P<parameters>[^{{}}\n]{{0,40}})",
        "let": rf"\s*{_NAME}\s*=?\s*(?P<same>\\[A-Za-z@]+)",
        "DeclareMathOperator DeclarePairedDelimiter": rf"\*?\s*{_NAME}\s*",
        "NewDocumentCommand": rf"\s*{_NAME}\s*\{{(?P<kinds>[^{{}}]*)\}}\s*",
        "newenvironment renewenvironment": rf"\*?\s*\{{(?P<braced>[^{{}}]+)\}}{_COUNT}",
    }.items()
    for name in (f"\\{word}" for word in names.split())
}
_DEFINES = re.compile("|".join(map(re.escape, _DEFINERS)))
_PROGRAM = re.compile(
    r"\\(?:if(?!f\b)|@|[A-Za-z]+@|expandafter|csname|futurelet|mathchoice|mathpalette)"
)
_STRUCTURE = re.compile(
    r"\\(?:label|tag|(?:eq|auto|[cC])?ref|(?:sub)*section|chapter|appendix|theequation|item|"
    r"(?:begin|end)\{(?:equation|align|gather|multline|eqnarray|subequations)\*?\})"
)
_SPACE = re.compile(r"\s*")
_OPTION = re.compile(r"\s*\[([^\]\n]*)\]")
_PARAMETER = re.compile(r"##|#(\d)")
_SIZE = re.compile(r"\*|\[\\[bB]igg?\]")


@dataclass(frozen=True)
class _Macro:
    body: str
    count: int = 0
    default: str | None = None
    is_final: bool = False
    """Whether the body is a built-in command, which a later definition of its name leaves alone."""
    is_sized: bool = False


def expanded(source: Traced) -> Traced:
    return _Expander().expand(source, ()) if _DEFINES.search(source.text) else source


class _Expander:
    def __init__(self) -> None:
        self._macros: dict[str, _Macro] = {}
        self._growth = 0
        self._calls = 0
        self._unclosed = 0

    def expand(self, source: Traced, callers: tuple[str, ...]) -> Traced:
        changes: list[tuple[int, int, Traced | str]] = []
        position = 0
        while command := _COMMAND.search(source.text, position):
            name, position = "".join(command[0].split()), command.end()
            if name in _DEFINERS and (end := self._define(name, source.text, position)):
                changes.append((command.start(), end, blank(source.text[command.start() : end])))
                position = end
            elif name in self._macros and (call := self._call(name, source, position, callers)):
                result, position = call
                changes.append((command.start(), position, result))
        return source.spliced(changes)

    def _call(
        self, name: str, source: Traced, position: int, callers: tuple[str, ...]
    ) -> tuple[Traced, int] | None:
        """What a call expands to, and where its arguments end."""
        macro, at = self._macros[name], position - 1
        self._charge(name, callers, source, at)
        if macro.is_sized and (size := _SIZE.match(source.text, position)):
            position = size.end()
        arguments = []
        if macro.default is not None:
            option = _OPTION.match(source.text, position)
            position = option.end() if option else position
            arguments.append(
                source[slice(*option.span(1))] if option else source.written(macro.default, at)
            )
        while len(arguments) < macro.count:
            span = _argument(source.text, position)
            if span is None:
                self._unclosed += source.text.startswith("{", position)
                if self._unclosed > _MOST_UNCLOSED:
                    raise InputError(
                        f"{source.error_place(at)}: the argument of {name} is never closed"
                    )
                return None
            arguments.append(source[span[0] : span[1]])
            position = span[2]
        body = source.written(macro.body, at)
        if not macro.count and source.origin(at).width == 1:
            call = source.origin(at + 1 - len(name))._replace(width=0, call=len(name))
            body = Traced(macro.body, (call,))
        changes: list[tuple[int, int, Traced | str]] = []
        for slot in _PARAMETER.finditer(macro.body):
            if slot[1] and 0 < int(slot[1]) <= len(arguments):
                argument = arguments[int(slot[1]) - 1]
                self._growth += len(argument)
                self._charge(name, callers, source, at)
                changes.append((*slot.span(), _apart(argument, macro.body, slot.span())))
            else:
                changes.append((*slot.span(), "#"))
        self._growth += len(macro.body) if callers else 0
        body = body.spliced(changes)
        body = body if macro.is_final else self.expand(body, (*callers, name))
        before = source.text[max(at - len(name) - 40, 0) : at + 1 - len(name)]
        return _apart(
            body, f"{before}{source.text[position : position + 1]}", (len(before),) * 2
        ), position

    def _charge(self, name: str, callers: tuple[str, ...], source: Traced, at: int) -> None:
        self._calls = self._calls + 1 if callers else 0
        if name in callers and self._calls_itself(name):
            cause = "calls itself"
        elif len(callers) > _MOST_LEVELS:
            cause = "is nested too deeply"
        elif self._growth > _MOST_GROWTH or self._calls > _MOST_CALLS_IN_ONE:
            name, cause = (*callers, name)[0], "expands into too much text"
        else:
            return
        raise InputError(f"{source.error_place(at)}: the macro {name} {cause}")

    def _calls_itself(self, name: str) -> bool:
        """If not, it is only used in its own argument."""
        reached: set[str] = set()
        waiting = [name]
        while waiting:
            macro = self._macros.get(waiting.pop())
            called = set(_COMMAND.findall(macro.body)) if macro and not macro.is_final else set()
            waiting += called - reached
            reached |= called
        return name in reached

    def _define(self, definer: str, text: str, position: int) -> int | None:
        """Take in the definition that starts here, and say where it ends."""
        head = _DEFINERS[definer].match(text, position)
        if head is None:
            return None
        parts = head.groupdict()
        name = parts["braced"] or parts["bare"]
        if same := parts.get("same"):
            self._keep(name, self._macros.get(same) or _Macro(same, is_final=True))
            return head.end()
        bodies, position = [], head.end()
        for _ in range(1 + ("environment" in definer or "Paired" in definer)):
            if (span := _argument(text, position)) is None:
                return None
            bodies.append(text[span[0] : span[1]])
            position = span[2]
        count, default = int(parts.get("count") or 0), parts.get("default")
        if "environment" in definer:
            self._keep(rf"\begin{{{name}}}", _Macro(bodies[0], count, default))
            self._keep(rf"\end{{{name}}}", _Macro(bodies[1]))
        elif "Paired" in definer:
            self._keep(name, _Macro(rf"\left{bodies[0]} #1 \right{bodies[1]}", 1, is_sized=True))
        elif "Operator" in definer:
            self._keep(name, _Macro(rf"\operatorname{{{bodies[0]}}}"))
        elif name == r"\theequation":
            return None  # It is for whoever counts the equations.
        elif (signature := parts.get("parameters") or parts.get("kinds")) is not None:
            plain = re.fullmatch(r"(?:\s*(?:#\d|m))*\s*", signature)
            count = len(re.findall("[#m]", signature))
            self._keep(name, _Macro(bodies[0], count) if plain else None)
        elif definer != r"\providecommand" or name not in self._macros:
            self._keep(name, _Macro(bodies[0], count, default))
        return position

    def _keep(self, name: str, macro: _Macro | None) -> None:
        """A macro that is a program stays unexpanded, and so an unknown command."""
        if macro is None or _PROGRAM.search(macro.body) or _STRUCTURE.fullmatch(name):
            self._macros.pop(name, None)
        else:
            self._macros[name] = macro


def _argument(text: str, position: int) -> tuple[int, int, int] | None:
    """Where the next argument's content starts and ends, and where the argument ends."""
    start = _SPACE.match(text, position).end()  # type: ignore[union-attr]
    if text.startswith("{", start):
        end = group_end(text, start)
        return None if end is None else (start + 1, end - 1, end)
    if text[start : start + 1] in ("", "}", "$"):
        return None
    command = _COMMAND.match(text, start)
    end = command.end() if command else start + 1
    return start, end, end


def _apart(part: Traced, around: str, span: tuple[int, ...]) -> Traced:
    """The part, with a space on each side where it would run into a command's name."""
    if not part.text:
        return part
    pieces = [part]
    if _fuse(around[: span[0]], part.text):
        pieces.insert(0, part.written(" ", 0))
    if _fuse(part.text, around[span[1] :]):
        pieces.append(part.written(" ", len(part) - 1))
    return Traced.joined(pieces)


def _fuse(before: str, after: str) -> bool:
    return after[:1].isalpha() and bool(re.search(r"\\[A-Za-z]+\Z", before[-40:]))
