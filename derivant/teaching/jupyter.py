"""What Jupyter shows for a derivation, a step, a finding, a report and a lesson."""

from collections.abc import Sequence

from derivant.auditing.finding import Document, Finding, Report
from derivant.deriving.graph import Graph
from derivant.deriving.step import Step
from derivant.deriving.typesetting import Typesetter
from derivant.planning.answer import Answer
from derivant.planning.generating import Generated
from derivant.reporting.answer_page import answer_blocks, generated_blocks
from derivant.reporting.cards import card
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.as_html import fragment_html
from derivant.reporting.pages.as_markdown import blocks_markdown
from derivant.reporting.pages.wording import prose, sentence
from derivant.reporting.report_page import report_page
from derivant.reporting.starting.starter import Starter
from derivant.teaching.handout import Excerpt, Handout

Shown = (
    Graph | Step | Finding | Document | Report | Handout | Excerpt | Answer | Generated | Starter
)


def html_of(shown: Shown) -> str:
    return fragment_html(_blocks(shown))


def markdown_of(shown: Shown) -> str:
    return blocks_markdown(_blocks(shown, has_maps=False))


def _blocks(shown: Shown, has_maps: bool = True) -> Sequence[b.Block]:
    match shown:
        case Graph():
            typeset = _typesetter(shown)
            steps = (_step(step, typeset, f"{n}. ") for n, step in enumerate(shown.steps, 1))
            return [b.Heading(2, [shown.title]), *(block for step in steps for block in step)]
        case Step():
            return _step(shown, _typesetter(shown.graph or Graph("")))
        case Starter():
            files: b.Text = [b.Code(str(shown.script)), " and ", b.Code(str(shown.symbols))]
            wrote = b.Paragraph(["Wrote ", *files, ". ", sentence(shown.summary)])
            return [wrote, *_blocks(shown.derivation)]
        case Finding():
            return [card(shown)]
        case Generated():
            return generated_blocks(shown)
        case Answer():
            return answer_blocks(shown._cases)
        case Excerpt():
            return shown.blocks
    page = (
        shown.page
        if isinstance(shown, Handout)
        else report_page(shown if isinstance(shown, Report) else Report([shown]), has_maps)
    )
    return [b.Heading(1, [page.title]), *page.blocks]


def _typesetter(graph: Graph) -> Typesetter:
    return Typesetter({symbol: q.latex for symbol, q in graph.quantities.items()}, graph.setting())


def _step(step: Step, typeset: Typesetter, number: str = "") -> list[b.Block]:
    return [
        b.Paragraph(prose(number + sentence(step.why))),
        b.Formula(typeset(step.equation)),
        b.Paragraph(prose(sentence(step.check)), "aside"),
    ]
