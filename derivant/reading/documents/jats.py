"""Keeps what pandoc would lose or mistake in a JATS article, and in MathML."""

import html
import re

LABEL = re.compile("\ue002([^\ue002\ue003]*)\ue003")
"""A formula's label, moved into the text after it."""

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.S)
_MATH = re.compile(r"<(?:\w+:)?math[\s>]")
_DELIMITERS = re.compile(r"\A(?:\$\$?|\\[\[(])|(?:\$\$?|\\[\])])\Z")
_WIDTH = re.compile(r"""(<(?:\w+:)?mspace\b[^<>]*?\bwidth=["'])(\d+\.?\d*|\.\d+)(pt|em)""")
_EM_IN_POINTS = 10


def _element(name: str) -> re.Pattern[str]:
    """Its groups are the opening tag and the content."""
    return re.compile(rf"(<{name}(?=[\s>])[^<>]*>)((?:(?!</?{name}[\s>]).)*+)</{name}>", re.S)


_FORMULA, _LABEL, _TEX = map(_element, ("disp-formula", "label", "tex-math"))
_ANY_FORMULA = _element("(?:disp|inline)-formula")


def prepared(xml: str) -> str:
    xml = _WIDTH.sub(_in_ems, _COMMENT.sub("", xml))
    xml = _ANY_FORMULA.sub(_one_version, xml)
    return _FORMULA.sub(_label_after, xml)


def pictured(xml: str) -> int:
    """How many displayed formulas the article has only as pictures."""
    return sum(
        not (_MATH.search(one) or _TEX.search(one)) and "graphic" in one
        for _, one in _FORMULA.findall(_COMMENT.sub("", xml))
    )


def _in_ems(width: re.Match[str]) -> str:
    """Pandoc takes a point for ten ems, and drops a width such as `4.pt`."""
    return f"{width[1]}{float(width[2]) / (_EM_IN_POINTS if width[3] == 'pt' else 1):.2f}em"


def _one_version(formula: re.Match[str]) -> str:
    """MathML if there is any: publishers' TeX is a whole document, with macros of their own."""
    if _MATH.search(formula[0]):
        return _TEX.sub("", formula[0])
    return _TEX.sub(_bare_tex, formula[0])


def _bare_tex(tex: re.Match[str]) -> str:
    quoted = re.search(r"<!\[CDATA\[(.*)\]\]>", tex[2], re.S)
    body = (quoted[1] if quoted else html.unescape(tex[2])).rpartition(r"\begin{document}")[2]
    body = _DELIMITERS.sub("", body.partition(r"\end{document}")[0].strip())
    return f"{tex[1]}{html.escape(body)}</tex-math>"


def _label_after(formula: re.Match[str]) -> str:
    label = _LABEL.search(formula[2])
    if label is None:
        return formula[0]
    name = re.sub(r"<[^<>]*>|\b(?:Eq(?:uation|n)?|Formula)\b\.?|[\s()\[\]]", "", label[2])
    # Outside a paragraph, text after the formula would be dropped.
    return f"<p>{formula[0].replace(label[0], '')}\ue002{name}\ue003</p>"
