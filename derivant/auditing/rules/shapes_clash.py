"""Vectors, matrices and scalars that do not fit together."""

from __future__ import annotations

from derivant.auditing.evidence.step import Step
from derivant.auditing.evidence.titles import listed
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.following.statements import names_in
from derivant.lowering.declaration import Source
from derivant.lowering.lowering import axis_of
from derivant.names import is_bold, unstyled
from derivant.reading.plain import plain_part

_MISFITS = ("it sets a", "it multiplies a", "it needs a square matrix")


def _examine(step: Step) -> Alarm | None:
    if not step.link.is_equality:
        return None
    return _lacks_its_axis(step) or _against_the_text(step)


def _against_the_text(step: Step) -> Alarm | None:
    cause, declarations = step.trace.cause, step.survey.ledger.notation.declarations
    sources = [declarations[name].learnt.get("rank") for name in step.link.names]
    is_stated = all(source in (Source.FILE, Source.GIVEN, Source.WORDS) for source in sources)
    # Words that leave a bold letter one entry were misread, or said of something else.
    bold = filter(is_bold, step.link.names)
    is_stated &= all(max(declarations[name].shape, default=1) > 1 for name in bold)
    is_beyond = any(
        node.kind in ("nabla", "region") or node.joint == "⊗" for _, node in step.link.node.walk()
    )
    if is_beyond or not (cause.startswith(_MISFITS) and is_stated):
        return None
    known = (declarations[name] for name in step.link.names)
    shapes = listed(f"{one.name} is a {one.rank.value}" for one in known if one.rank)
    is_sure = step.is_announced or all(source is Source.FILE for source in sources)
    return Alarm(step.link, cause, Doubt.NONE if is_sure else Doubt.SOME, evidence=shapes)


def _lacks_its_axis(step: Step) -> Alarm | None:
    """A sum of components, each with its unit vector but one."""
    for side in step.link.node.children:
        terms = side.children if side.kind == "add" else ()
        with_axis = [term for term in terms if any(map(_is_an_axis, names_in(term)))]
        bare = [term for term in terms if not any(_is_marked(name) for name in names_in(term))]
        if with_axis and len(bare) == 1 and len(with_axis) + 1 == len(terms):
            reason = f"it adds the scalar {plain_part(bare[0].children[0])} to a vector"
            is_vector = any(map(_is_marked, names_in(step.stated.links[0].children[0])))
            return Alarm(step.link, reason, fault=bare[0].span) if is_vector else None
    return None


def _is_an_axis(name: str) -> bool:
    is_arrowed = unstyled(name) in ("i", "j", "k") and name.endswith("\u20d7")
    return is_arrowed or axis_of(name) is not None


def _is_marked(name: str) -> bool:
    return is_bold(name) or axis_of(name) is not None


RULE = Rule(
    "shapes-clash",
    "Vectors, matrices and scalars do not fit together.",
    "A shape that is only guessed from a typeface accuses nothing. This needs the shape of every "
    "symbol from the text or the symbols file, or a sum of components of which one has no direction.",
    "Take the matrix $K$, the vector $u$ and the vector $F$.\n\n$$K u = F$$ (1)\n\nSolving (1) gives\n\n$$u = F K^{-1}$$ (2)",
    "Take the matrix $K$, the vector $u$ and the vector $F$.\n\n$$K u = F$$ (1)\n\nSolving (1) gives\n\n$$u = K^{-1} F$$ (2)",
    _examine,
)
