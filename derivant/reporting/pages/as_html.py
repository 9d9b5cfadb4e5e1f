"""A page as one HTML file that asks the network for nothing."""

import base64
import hashlib
import re
from collections.abc import Iterable, Sequence
from html import escape, unescape
from importlib.resources import files

from derivant.reporting.pages import blocks as b
from derivant.reporting.pages import svg
from derivant.reporting.pages.breaking import narrow_pieces
from derivant.reporting.pages.fonts import font_face
from derivant.reporting.pages.formulas import fit_to_show, mathml, unmarked
from derivant.reporting.pages.map_html import map_html, tiles_html
from derivant.reporting.pages.wording import prose

_PUNCTUATED = re.compile(r"[(“]*<math>(?:(?!</math>).)*</math>[.,;:)”]*")
_NEW_LINE = '<i class="break"></i>'
_PRACTICE = """<div class="practice" hidden>
<button type="button" data-act="hide" aria-pressed="false">Hide the working</button>
<button type="button" data-act="next" hidden>Reveal the next step</button>
<span role="status"></span></div>"""


def page_html(page: b.Page) -> str:
    every = list(b.walk(page.blocks))
    headings = [h for h in every if isinstance(h, b.Heading) and h.anchor]
    chapters = [heading for heading in headings if heading.level == 2]
    chapters = chapters if len(chapters) > 2 else headings
    has_parts = any(heading.level > 2 for heading in chapters)
    links = "".join(
        f"<li{_attribute('class', 'chapter' * (has_parts and h.level == 2))}>"
        f'<a href="#{escape(h.anchor)}">{_text(h.text)}</a></li>'
        for h in chapters
    )
    contents = f'<nav aria-label="Contents"><ul>{links}</ul></nav>' * (len(chapters) > 2)
    practice = _PRACTICE * any(isinstance(g, b.Group) and g.role == "working" for g in every)
    body = b.visible(
        f"<header><h1>{escape(page.title)}</h1><p>{escape(page.subtitle)}</p>{contents}</header>\n"
        f"<main>{_blocks(page.blocks)}{practice}</main>"
    )
    script = _asset("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:; script-src 'sha256-{digest}'"
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,">
<title>{b.visible(escape(page.title))}</title>
<style>
{font_face(unescape(body))}
{_asset("page.css")}{svg.style_sheet()}
</style>
</head>
<body class="derivant">
{body}
<script>{script}</script>
</body>
</html>
"""


def fragment_html(blocks: Sequence[b.Block]) -> str:
    """Blocks to stand in another's page, which lends them no script."""
    style = f"<style>{_asset('page.css')}{svg.style_sheet()}</style>"
    return f'<div class="derivant fragment">{style}{b.visible(_blocks(blocks))}</div>'


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _blocks(blocks: Iterable[b.Block]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: b.Block) -> str:
    match block:
        case b.Heading(level, text, anchor):
            return f"<h{level}{_attribute('id', anchor)}>{_text(text)}</h{level}>"
        case b.Paragraph(text, role):
            return f"<p{_attribute('class', role)}>{_text(text)}</p>"
        case b.Verbatim(words):
            return f'<pre class="typed">{escape(words)}</pre>'
        case b.Formula(latex, marks):
            if (shown := fit_to_show(latex)) is None:
                return f"<pre>{escape(unmarked(latex))}</pre>"
            parts = "".join(
                f"<span>{mathml(part, display=True)}</span>" if part else _NEW_LINE
                for part in narrow_pieces(shown)
            )
            return f'<div class="formula {marks}">{parts}</div>'
        case b.Bullets(items):
            return f"<ul>{''.join(f'<li>{_text(item)}</li>' for item in items)}</ul>"
        case b.Table():
            return _table(block)
        case b.Figure():
            return _figure(block)
        case b.Map():
            return map_html(block)
        case b.Tiles():
            return tiles_html(block)
        case b.Facts(rows, anchors):
            facts = (
                f"<dt{_attribute('id', anchor)}>{_text([name] if isinstance(name, str) else name)}</dt>"
                f"<dd>{_blocks(row)}</dd>"
                for (name, row), anchor in zip(rows, anchors or [""] * len(rows), strict=True)
            )
            return f"<dl>{''.join(facts)}</dl>"
        case b.Reveal(summary, blocks, answers):
            kind = _attribute("class", "answer" if answers else "")
            return f"<details{kind}><summary>{escape(summary)}</summary>{_blocks(blocks)}</details>"
        case b.Group(role, blocks, anchor):
            return f'<div class="{role}"{_attribute("id", anchor)}>{_blocks(blocks)}</div>'


def _table(table: b.Table) -> str:
    def row(cells: Sequence[b.Text], tag: str) -> str:
        kinds = [' class="number"' * (n >= table.numbers_from) for n in range(len(cells))]
        written = (f"<{tag}{k}>{_text(cell)}</{tag}>" for k, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(written)}</tr>"

    body = "\n".join(row(cells, "td") for cells in table.rows)
    spans = "".join(f'<th colspan="2" class="pair">{_text(name)}</th>' for name in table.pairs)
    gap = "<td></td>" * (len(table.header) - 2 * len(table.pairs))
    head = f"<thead>{f'<tr>{gap}{spans}</tr>' * bool(spans)}{row(table.header, 'th')}</thead>"
    return f'<div class="table"><table>{head}<tbody>{body}</tbody></table></div>'


def _figure(figure: b.Figure) -> str:
    slider, control = figure.slider, ""
    start = slider.start if slider else 0
    panels = "".join(svg.svg(frames, b.plain(figure.caption), start) for frames in figure.panels)
    if slider:
        readouts = "".join(
            f'<span data-frame="{n}"{" hidden" * (n != start)} data-words="{escape(words)}">'
            f"{_text(prose(words, letters=True))}</span>"
            for n, words in enumerate(slider.readouts)
        )
        control = (
            f'<div class="slider"><label hidden>{_text(slider.name)} <input type="range" min="0" '
            f'max="{len(slider.readouts) - 1}" value="{start}" autocomplete="off"></label>'
            f"<output>{readouts}</output></div>"
        )
    caption = f"<figcaption>{_text(figure.caption)}</figcaption>"
    return f'<figure><div class="panels">{panels}</div>{control}{caption}</figure>'


def _text(text: b.Text) -> str:
    return _PUNCTUATED.sub(r'<span class="whole">\g<0></span>', "".join(map(_inline, text)))


def _inline(part: b.Inline) -> str:
    match part:
        case b.Math(latex):
            shown = fit_to_show(latex)
            return mathml(shown) if shown else _inline(b.Code(unmarked(latex)))
        case b.Code(words):
            return f"<code>{escape(words)}</code>"
        case b.Strong(words):
            return f"<strong>{escape(words)}</strong>"
        case b.Link(words, anchor):
            return f'<a href="#{escape(anchor)}">{escape(words)}</a>'
        case b.Badge(verdict, words):
            title = _attribute("title", verdict if words else "")
            return f'<span class="badge {verdict}-verdict"{title}>{escape(part.text)}</span>'
    return escape(part)


def _attribute(name: str, value: str) -> str:
    return f' {name}="{escape(value)}"' if value else ""
