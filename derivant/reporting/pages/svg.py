"""Drawings as SVG."""

import base64
from collections.abc import Sequence
from html import escape

from derivant.reporting.pages.drawing import COLOURS, STYLES, Drawing, Path, Shape, Style, runs
from derivant.reporting.pages.fonts import italic


def style_sheet() -> str:
    """Each colour is the page's own where there is a page."""
    rules = [f".k-{name} {{ {_declarations(style)} }}" for name, style in STYLES.items()]
    rules += [f".t-{name} {{ fill: {_colour(name)}; }}" for name in COLOURS]
    fonts = '"Page Math", "STIX Two Math", "Cambria Math", serif'
    return "\n".join([*rules, f".drawing text {{ font: 15px {fonts}; }}"])


def svg(frames: Sequence[Drawing], description: str, shown: int = 0, head: str = "") -> str:
    """One picture that holds every frame. What they all start with is written once."""
    first, size = frames[0], frames[0].high - frames[0].low
    alike = [len(set(shapes)) == 1 for shapes in zip(*(f.shapes for f in frames), strict=False)]
    shared = [*alike, False].index(False)
    body = "".join(map(_shape, first.shapes[:shared]))
    for index, frame in enumerate(frames if len(frames) > 1 else ()):
        hidden = ' display="none"' * (index != shown)
        body += f'<g data-frame="{index}"{hidden}>{"".join(map(_shape, frame.shapes[shared:]))}</g>'
    box = f"{first.low.real:.0f} {first.low.imag:.0f} {size.real:.0f} {size.imag:.0f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" viewBox="{box}" '
        f'width="{size.real:.0f}" height="{size.imag:.0f}" role="img" '
        f'aria-label="{escape(description)}">{head}{body}</svg>'
    )


def data_address(drawing: Drawing) -> str:
    """The drawing on its own white ground, as an address that needs no file."""
    head = f"<style>{style_sheet()} svg {{ background: white; }}</style>"
    return (
        "data:image/svg+xml;base64,"
        + base64.b64encode(svg([drawing], "", 0, head).encode()).decode()
    )


def _shape(shape: Shape) -> str:
    if isinstance(shape, Path):
        points = " ".join(f"{p.real:.1f},{p.imag:.1f}" for p in shape.points)
        tag = "polygon" if STYLES[shape.style].fill else "polyline"
        return f'<{tag} class="k-{shape.style}" points="{points}"/>'
    x, y = f"{shape.at.real:.1f}", f"{shape.at.imag:.1f}"
    turn = f' transform="rotate(-90 {x} {y})"' * shape.turned
    text, drop = "", 0
    for kind, run in runs(shape.words):
        if run:
            words = escape(run if kind == "text" else italic(run.replace("φ", "ϕ")))
            small = kind == "subscript"
            shift, drop = 4 * small - drop, 4 * small
            size = ' font-size="11"' * small
            text += f'<tspan dy="{shift}"{size}>{words}</tspan>' if shift else words
    return (
        f'<text class="t-{shape.colour}" x="{x}" y="{shape.at.imag + 4.5:.1f}" '
        f'text-anchor="{shape.anchor}"{turn}>{text}</text>'
    )


def _declarations(style: Style) -> str:
    dashes = " ".join(map(str, style.dashes)) or "none"
    return (
        f"stroke: {_colour(style.stroke)}; stroke-width: {style.width}; "
        f"stroke-dasharray: {dashes}; stroke-linejoin: round; fill: {_colour(style.fill)};"
    )


def _colour(name: str) -> str:
    return f"var(--{name}, #{COLOURS[name]})" if name else "none"
