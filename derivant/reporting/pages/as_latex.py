"""A page as a LaTeX article, for pdfLaTeX with amsmath and TikZ."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from importlib.resources import files

from pylatexenc.latexencode import unicode_to_latex

from derivant.names import GREEK
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.breaking import narrow_pieces
from derivant.reporting.pages.drawing import COLOURS, STYLES, Drawing, Path, Shape, runs
from derivant.reporting.pages.formulas import fit_to_show, unmarked, with_marks
from derivant.reporting.pages.wording import prose

_SECTIONS = {1: "section", 2: "section", 3: "subsection", 4: "subsubsection"}
_COMMANDS = ("working", "example", "printed")
_MATH_SIGNS = {letter: f"\\{name}" for name, letter in GREEK.items()} | {
    "✓": r"\checkmark", "✗": r"\times", "∅": r"\varnothing", "°": r"{}^\circ", "−": "-", "ϕ": r"\phi",
    "•": r"\bullet", "·": r"\cdot", "×": r"\times", "<": "<", ">": ">", "|": "|", "_": r"\_",
    "\\": r"\backslash", "{": r"\{", "}": r"\}", "~": r"\sim", "^": r"\wedge", "≈": r"\approx",
    "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "∞": r"\infty", "→": r"\to", "√": r"\surd", "±": r"\pm",
    "$": r"\$", "↓": r"\downarrow", "↑": r"\uparrow", "←": r"\leftarrow",
}  # fmt: skip
_SCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True))
_LONG_CELL = 28


def page_latex(page: b.Page) -> str:
    preamble = files(__package__).joinpath("preamble.tex").read_text(encoding="utf-8")
    colours = "".join(f"\\definecolor{{{n}}}{{HTML}}{{{c.upper()}}}\n" for n, c in COLOURS.items())
    answers = [one for one in b.walk(page.blocks) if isinstance(one, b.Reveal) and one.answers]
    body = [*page.blocks, *[b.Heading(2, ["Answers"])] * bool(answers)]
    body += [one for it in answers for one in (b.Heading(3, [it.answers]), *it.blocks)]
    head = rf"\opening{{{_words(page.title)}}}{{{_words(page.subtitle)}}}"
    return f"{preamble}{colours}\n\\begin{{document}}\n{head}\n\n{_blocks(body)}\n\n\\end{{document}}\n"


def _blocks(blocks: Iterable[b.Block]) -> str:
    return "\n\n".join(filter(None, map(_block, blocks)))


def _block(block: b.Block) -> str:
    match block:
        case b.Heading(level, text, _):
            return rf"\{_SECTIONS[level]}*{{{_text(text)}}}"
        case b.Paragraph(text, role):
            return rf"\aside{{{_text(text)}}}" if role == "aside" else _text(text)
        case b.Verbatim(words):
            lines = (
                "".join(rf"\typed{{{_words(c)}}}" for c in line) for line in words.splitlines()
            )
            return "\\\\\n".join(rf"\mbox{{}}{line}" for line in lines)
        case b.Formula(latex, marks):
            if (shown := fit_to_show(latex)) is None:
                return _inline(b.Code(unmarked(latex)))
            parts = (_math(with_marks(piece, f"\\{marks}")) for piece in narrow_pieces(shown))
            return _environment(
                "formula", "%\n".join(rf"\piece{{{part}}}" if part else r"\par" for part in parts)
            )
        case b.Bullets(items):
            return _environment("itemize", "\n".join(rf"\item{{}} {_text(i)}" for i in items))
        case b.Table():
            return _table(block)
        case b.Figure(_, caption, slider):
            shown_at = prose(f" Shown: {slider.readouts[slider.start]}") if slider else []
            panels = "\\hfil\n".join(map(_tikz, block.stills))
            return rf"\illustration{{{panels}}}{{{_text([*caption, *shown_at])}}}"
        case b.Map() | b.Tiles():
            return ""
        case b.Facts(rows):
            return _blocks(inner for name, row in rows for inner in b.named(name, row))
        case b.Reveal(_, blocks, answers):
            return "" if answers else _blocks(blocks)
        case b.Group("gallery", blocks, _):
            return _environment("gallery", "\n".join(map(_block, blocks)))
        case b.Group("reasoning", [b.Heading(_, text, _) | b.Paragraph(text, _), *blocks], _):
            return f"\\step{{{_text(text)}}}\n{_blocks(blocks)}"
        case b.Group(role, blocks, _):
            inner = _blocks(blocks)
            return f"\\{role}{{%\n{inner}}}" if role in _COMMANDS else inner


def _environment(name: str, body: str, argument: str = "") -> str:
    return f"\\begin{{{name}}}{argument}\n{body}\n\\end{{{name}}}"


def _table(table: b.Table) -> str:
    def row(cells: Sequence[b.Text]) -> str:
        return " & ".join(f"{{{_text(cell)}}}" for cell in cells) + r" \\"

    columns = list(zip(*table.rows, strict=True))
    wordy = [
        max(len(w) for c in column for w in ["", *c] if isinstance(w, str)) > _LONG_CELL
        for column in columns
    ]
    wrapped = rf">{{\raggedright\arraybackslash}}p{{{0.5 / max(sum(wordy), 1):.2f}\linewidth}}"
    kinds = (
        "r" if n >= table.numbers_from else wrapped if long else "l" for n, long in enumerate(wordy)
    )
    lines = [row(table.flat_header) + r" \hline \endhead", *map(row, table.rows)]
    return _environment("longtable", "\n".join(lines), f"[l]{{@{{}}{''.join(kinds)}@{{}}}}")


def _tikz(drawing: Drawing) -> str:
    border = rf"\useasboundingbox {_point(drawing.low)} rectangle {_point(drawing.high)};"
    body = "\n".join([border, *map(_shape, drawing.shapes)])
    return rf"\panel{{{_environment('tikzpicture', body, '[x=0.66pt, y=-0.66pt]')}}}"


def _shape(shape: Shape) -> str:
    if isinstance(shape, Path):
        style = STYLES[shape.style]
        options = [f"draw={style.stroke or 'none'}", f"line width={0.6 * style.width:.2f}pt"]
        options += [f"fill={style.fill}"] * bool(style.fill)
        dashes = (
            f"{'off' if n % 2 else 'on'} {0.66 * d:.1f}pt" for n, d in enumerate(style.dashes)
        )
        options += [f"dash pattern={' '.join(dashes)}"] * bool(style.dashes)
        route = " -- ".join([*map(_point, shape.points), *["cycle"] * bool(style.fill)])
        return rf"\path[{', '.join(options)}] {route};"
    forms = {"text": "{}", "letter": r"\textit{{{}}}", "subscript": r"\textsubscript{{{}}}"}
    text = "".join(forms[kind].format(_words(run)) for kind, run in runs(shape.words))
    anchor = {"start": "west", "middle": "center", "end": "east"}[shape.anchor]
    options = [
        f"text={shape.colour}",
        f"anchor={anchor}",
        "inner sep=0",
        r"font=\small",
        *["rotate=90"] * shape.turned,
    ]
    return rf"\node[{', '.join(options)}] at {_point(shape.at)} {{{text}}};"


def _point(point: complex) -> str:
    return f"({point.real:.1f},{point.imag:.1f})"


def _text(text: b.Text) -> str:
    return "".join(map(_inline, text))


def _inline(part: b.Inline) -> str:
    match part:
        case b.Math(latex):
            shown = fit_to_show(latex)
            return rf"\({_math(unmarked(shown))}\)" if shown else _inline(b.Code(unmarked(latex)))
        case b.Code(words):
            return rf"\texttt{{{_words(words)}}}"
        case b.Strong(words):
            return rf"\textbf{{{_words(words)}}}"
        case b.Link(words, _):
            return _words(words)
        case b.Badge():
            return rf"\textsc{{{_words(part.text)}}}"
    return _words(part)


def _words(words: str) -> str:
    return re.sub(r"[^A-Za-z0-9 .,;:()'/=+-]", _sign, re.sub(r"\s+", " ", words))


def _sign(found: re.Match[str]) -> str:
    """One character, in what the standard fonts have. Any other is given by its code."""
    sign = found[0]
    if sign in _MATH_SIGNS:
        return rf"\ensuremath{{{_MATH_SIGNS[sign]}}}"
    if sign in _SCRIPTS:
        return rf"\textsuperscript{{{_SCRIPTS[sign]}}}"
    if sign.isascii() and sign.isprintable():
        return f"\\{sign}" if sign in "#%&" else "''" if sign == '"' else f"{{{sign}}}"
    written = str(unicode_to_latex(sign, unknown_char_policy="ignore", unknown_char_warning=False))
    latin = unicodedata.name(sign, "").startswith("LATIN")
    accented = latin and re.fullmatch(
        r"\{?\\(['`^\"~=.uvHcr]\W*\\?\w\}?|ss|[aoAO][eE]?|AA|aa|[lLi])\}?", written
    )
    return f"{{{written}}}" if accented or sign in "–—‘’“”…§" else f"[U+{ord(sign):04X}]"


def _math(latex: str) -> str:
    latex = re.sub(r"\\(lt|gt)(?![A-Za-z])", lambda sign: "<>"[sign[1] == "gt"], latex)
    return re.sub(r"[^ -~]", lambda sign: f"{{{_in_math(sign)}}}", latex)


def _in_math(found: re.Match[str]) -> str:
    return _sign(found) if found[0] in _MATH_SIGNS else rf"\text{{{_sign(found)}}}"
