"""LaTeX: drops comments and listings, and takes in the files that it includes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from derivant.errors import InputError
from derivant.reading.documents.dialect import GIVEN, HEADING, blank, comment
from derivant.reading.documents.traced import File, Traced
from derivant.reading.files import MOST_BYTES, read_text

_MOST_INCLUSIONS = 2000
_MOST_LEVELS = 50
_MOST_NEIGHBOURS = 200
_NOTATION = frozenset(
    "amsmath amssymb bm braket cancel cases commath derivative diffcoeff empheq esdiff mathtools "
    "mhchem nicefrac physics siunitx units".split()
)
"""Packages whose commands mean something as they stand. Authors ship copies with their papers."""

_HIDDEN = re.compile(
    r"(?P<line>^[ \t]*%[^\n]*\n)|(?P<comment>%[^\n]*)"
    r"|\\begin\{(?P<listing>[vV]erbatim\*?|lstlisting|minted|comment|alltt|filecontents\*?|"
    r"tikzpicture|algorithmic|thebibliography)\}.*?(?:\\end\{(?P=listing)\}|\Z)"
    r"|\\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s{\[])[^\n]*?(?P=fence)"
    r"|\\(?:url|href|lstinline)\{[^{}\n]*\}"
    r"|(?<!\\let)\\iffalse(?![A-Za-z]).*?(?:\\(?:fi|else)(?![A-Za-z])|\Z)"
    r"|^\\endinput(?![A-Za-z]).*"
    r"|(?P<kept>\\[\\%])",
    re.S | re.M,
)
_INCLUSION = re.compile(
    r"\\(?:input|include|subfile|loadglsentries)\s*\{(?P<name>[^{}#\\]+)\}"
    r"|\\input\s+(?P<bare>[\w./-]+)"
    r"|\\(?:sub)?import\s*\{(?P<folder>[^{}]*)\}\s*\{(?P<imported>[^{}]+)\}"
    r"|\\(?:usepackage|RequirePackage)\s*(?:\[[^\]]*\])?\s*\{(?P<packages>[\w./,\s-]+)\}"
)
_CLASS = re.compile(r"^[ \t]*\\document(?:class|style)", re.M)
_BEGIN = r"\begin{document}"
_END = re.compile(r"\\end\{document\}")
_HEADING = re.compile(
    r"\\(?:part|chapter|(?:sub)*section|(?:sub)?paragraph)\*?\s*[\[{]"
    r"|\\begin\{(?:example|exercise|problem|question|theorem|lemma|proposition|frame)\*?\}"
)
_DRESSED = re.compile(
    r"\\begin\{empheq\}\s*(?:\[(?:[^\[\]{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\])?\s*\{(?P<name>\w+\*?)\}"
    r"|\\begin\{(?:sub)?numcases\}\s*\{(?P<left>(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
    r"|\\end\{(?P<closed>empheq|(?:sub)?numcases)\}|\\(?P<edge>begin|end)\{math\}"
)


def with_plain_environments(source: Traced) -> Traced:
    """The environments of packages that only dress a display, as those of amsmath."""
    changes: list[tuple[int, int, str]] = []
    name = "equation"
    for mark in _DRESSED.finditer(source.text):
        if mark["name"]:
            name = mark["name"]
            changes.append((*mark.span(), rf"\begin{{{name}}}"))
        elif mark["left"] is not None:
            changes.append((mark.start(), mark.start("left"), r"\begin{equation}"))
            changes.append((mark.end("left"), mark.end(), r"\begin{cases}"))
        elif mark["closed"]:
            closing = (
                rf"\end{{{name}}}" if mark["closed"] == "empheq" else r"\end{cases}\end{equation}"
            )
            changes.append((*mark.span(), closing))
        else:
            changes.append((*mark.span(), r"\(" if mark["edge"] == "begin" else r"\)"))
    return source.spliced(changes)


def from_latex(file: File, notes: list[str]) -> Traced:
    """`notes` is told of each included file that is absent."""
    source = _Includer(file.path.parent, notes).read(file, ())
    source = source[: end.start()] if (end := _END.search(source.text)) else source
    return source.spliced((m.start(), m.start(), HEADING) for m in _HEADING.finditer(source.text))


def preamble_for(part: File) -> Traced | None:
    """The preamble of the document in the same folder that includes this file, as a chapter."""
    if _CLASS.search(part.text):
        return None
    call = re.compile(
        rf"^[^%\n]*\\(?:input|include|subfile)\s*\{{(?:\./)?{re.escape(part.path.stem)}(?:\.tex)?\}}",
        re.M,
    )
    includer = _Includer(part.path.parent, [])
    for path in sorted(part.path.parent.glob("*.tex"))[:_MOST_NEIGHBOURS]:
        with suppress(InputError):  # What is wrong with another file is for its own audit to say.
            text = read_text(path) if includer.is_inside(path) and _is_file(path) else ""
            if _CLASS.search(text) and (found := call.search(text)):
                return includer.read(File(path, text[: found.start()].partition(_BEGIN)[0]), ())
    return None


def included_by(file: File) -> set[Path]:
    """The files that a document includes."""
    includer = _Includer(file.path.parent, [])
    includer.read(file, ())
    return includer.included


class _Includer:
    def __init__(self, folder: Path, notes: list[str]) -> None:
        self._folder = folder
        self._notes = notes
        self._size = self._count = 0
        self.included: set[Path] = set()

    def read(self, file: File, callers: tuple[Path, ...]) -> Traced:
        source = Traced.of(file).overwritten(_HIDDEN, _hidden)
        self._size += len(source)
        callers = (*callers, file.path.resolve())
        return source.spliced(list(self._inclusions(source, file, callers)))

    def _inclusions(
        self, source: Traced, file: File, callers: tuple[Path, ...]
    ) -> Iterator[tuple[int, int, Traced]]:
        for call in _INCLUSION.finditer(source.text):
            place = source.error_place(call.start())
            if call["packages"]:
                paths = self._own_packages(call["packages"])
            else:
                name = call["name"] or call["bare"] or str(Path(call["folder"], call["imported"]))
                paths = self._named(name.strip().strip('"'), file, place)
            parts = [self._included(path, place, callers) for path in paths]
            if parts:
                yield call.start(), call.end(), Traced.joined(parts)

    def _own_packages(self, names: str) -> list[Path]:
        own = (name for name in map(str.strip, names.split(",")) if name not in _NOTATION)
        paths = (self._folder / f"{name}.sty" for name in own)
        return [
            path
            for path in paths
            if self.is_inside(path) and _is_file(path) and path.resolve() not in self.included
        ]

    def _named(self, name: str, file: File, place: str) -> list[Path]:
        folders = (self._folder, file.path.parent)
        paths = [folder / f"{name}{suffix}" for folder in folders for suffix in (".tex", "")]
        inside = [path for path in paths if self.is_inside(path)]
        found = [path for path in inside if _is_file(path)][:1]
        if not found and not all(map(self.is_inside, paths[:2])):
            raise InputError(f"{place}: it includes {name}, which is outside the document's folder")
        if not found:
            self._notes.append(f"{place}: it includes {name}, which is not there")
        return found

    def _included(self, path: Path, place: str, callers: tuple[Path, ...]) -> Traced:
        if path.resolve() in callers:
            raise InputError(
                f"{place}: it includes {path.name} in a loop: that file includes itself"
            )
        self._count += 1
        if self._count > _MOST_INCLUSIONS or len(callers) > _MOST_LEVELS:
            raise InputError(f"{place}: the document includes too many files")
        self.included.add(path.resolve())
        source = self.read(File(path, read_text(path, may_be_empty=True) + "\n"), callers)
        if self._size > MOST_BYTES:
            limit = MOST_BYTES // 10**6
            raise InputError(f"{place}: with what it includes, the document is over {limit} MB")
        return source.overwritten(_END, lambda end: blank(end[0]))

    def is_inside(self, path: Path) -> bool:
        try:
            return path.resolve().is_relative_to(self._folder.resolve())
        except (OSError, RuntimeError):  # A link that leads to itself.
            return False


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # A name that is too long to be one.
        return False


def _hidden(match: re.Match[str]) -> str:
    if match["line"]:  # An empty line in its place would end the paragraph.
        left = comment(match[0])
        return left if GIVEN in left else " " * len(left)
    return match["kept"] or (comment if match["comment"] else blank)(match[0])
