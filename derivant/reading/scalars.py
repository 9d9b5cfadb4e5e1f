"""Refuses formulas that are not scalar mathematics, for the engines that know no other."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from derivant.names import is_bold
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_TENSOR_INDICES = re.compile(r"[ijklmnpq]{1,4}|[αβγμνρσλ]{1,4}")
_RANDOM = {"E": "XYZ", "V": "XYZ", "P": "ABCXYZ"}
_KINDS = {
    **dict.fromkeys(
        "matrix transpose nabla tr det diag grad curl ∘ ⊗ :".split(), "vectors and matrices"
    ),
    **dict.fromkeys(("moment", "given"), "probabilities and expectations"),
    **dict.fromkeys(("cases", "all", "otherwise"), "cases"),
    **dict.fromkeys(("phasor", "arg"), "phasors"),
    **dict.fromkeys(("accent", "labelled"), "accents and labels on formulas"),
    **dict.fromkeys("∼ ∝ ≪ ≫ ≲ ≳ order".split(), "proportions and orders of size"),
    "list": "lists",
    "norm": "norms",
    "⟨": "inner products and averages",
    "dots": "ellipses",
    "transform": "transforms",
    "region": "integrals over regions and paths",
}


def require_scalars(links: Sequence[Node]) -> None:
    nodes = [node for link in links for _, node in link.walk()]
    for node in nodes:
        if kind := _printed_kind(node):
            raise BeyondReader(f"{kind} are beyond the reader", node.span[0])
        if node.kind == "opaque":
            raise BeyondReader(f"the laws of {node.text} are not known", node.span[0])
    bound = {n.children[1].text for n in nodes if n.kind in ("sum", "product") and n.children[1:]}
    transposes = [node for node in nodes if _is_transpose(node)]
    if transposes and len(transposes) == sum(
        node.text in ("T", "H")
        for node in nodes
        if node.text == transposes[0].children[1].core.text
    ):
        raise BeyondReader(
            "transposes, and so matrices, are beyond the reader", transposes[0].head[0]
        )
    for node in nodes:
        if kind := _other_kind(node, bound):
            raise BeyondReader(f"{kind} are beyond the reader", node.span[0])


def _printed_kind(node: Node) -> str:
    """What the notation itself shows it to be, if not a scalar."""
    if node.kind in ("name", "apply"):
        is_doubled = "DOUBLE-STRUCK" in unicodedata.name(node.text[0], "")
        if is_bold(node.text) or is_doubled or {"†", "\u0332"} & set(node.text):
            return _KINDS["matrix"]
    elif (node.kind, node.text) in (("call", "div"), ("rate", "D")):
        return "fields"
    elif (node.kind, node.text) == ("set", "C") or (
        node.kind == "pow" and node.children[0].kind == "set"
    ):
        return "sets"
    elif node.kind == "relation" and node.text not in (*"=≈<>≤≥≠∈", *_KINDS):
        return f"relations such as {node.text}"
    elif node.text in _KINDS:
        return _KINDS[node.text]
    return _KINDS.get(node.kind) or _KINDS.get(node.joint, "")


def _is_transpose(node: Node) -> bool:
    if node.kind != "pow" or node.children[1].core.kind != "name":
        return False
    is_numeric = any(part.kind in ("number", "constant") for _, part in node.children[0].walk())
    return node.children[1].core.text == "T" and not is_numeric


def _other_kind(node: Node, bound: set[str]) -> str:
    if node.kind == "apply":
        inside = _names(node)
        if node.text in ("O", "o"):
            return "orders of size"
        if node.text == "Δ":
            return "differences of formulas"
        if any(name[0] in _RANDOM.get(node.text, "") for name in inside):
            return "probabilities and expectations"
    if node.kind == "mul":
        for first, second in zip(node.children, node.children[1:], strict=False):
            bracket = second.children[0] if second.kind == "pow" else second
            is_capital = any(name[0] in "XYZ" for name in _names(bracket))
            if first.text.partition("_")[0] in ("E", "V") and bracket.text == "[" and is_capital:
                return "probabilities and expectations"
            inner = first.children[0].core if first.kind == "group" else first
            is_pair = inner.kind == "mul" and _letters(Node("term", "", (inner,))) in (
                "fg",
                "gf",
                "xh",
                "hx",
            )
            if is_pair and second.text == "(" and second.children[0].core.kind == "name":
                return "convolutions and products of functions"
        if _repeats_index(node, bound):
            return "tensors, summed over a repeated index,"
    if node.kind == "add" and len(node.children) > 1:
        terms = [_letters(term) for term in node.children]
        if any(term[-1:] == "I" and len(term) < 3 for term in terms) and {"A", "B", "M"} & set(
            terms
        ):
            return "matrices, as I beside A suggests,"
    if node.kind == "term" and [child.text for child in node.children[0].children[:1]] == ["A"]:
        inverse = node.children[0].children[-1]
        if (
            inverse.kind == "pow"
            and inverse.children[0].text == "A"
            and inverse.children[1].core.text == "-"
        ):
            return "matrices, as A beside its inverse suggests,"
    return ""


def _names(node: Node) -> list[str]:
    return [part.text for _, part in node.walk() if part.kind == "name"]


def _letters(term: Node) -> str:
    """The names of a term that is nothing but a product of names."""
    factors = term.children[0].children if term.children else ()
    return "".join(f.text for f in factors) if all(f.kind == "name" for f in factors) else ""


def _repeats_index(product: Node, bound: set[str]) -> bool:
    """Whether a product has the shape of C_ijkl ε_kl, or of x^μ x_μ."""
    lower, upper = [], []
    for factor in product.children:
        if factor.kind == "pow" and factor.children[0].kind == "name":
            upper += [name for name in _names(factor.children[1]) if name in "μνρσαβ"]
            factor = factor.children[0]
        subscript = factor.text.partition("_")[2] if factor.kind == "name" else ""
        if _TENSOR_INDICES.fullmatch(subscript) and subscript not in ("min", "in", "lim", "pl"):
            lower.append([letter for letter in subscript if letter not in bound])
    counts = Counter(letter for indices in lower for letter in indices)
    shared = any(
        len(set(indices)) > 1 and any(counts[letter] > 1 for letter in indices) for indices in lower
    )
    is_entrywise = len({tuple(indices) for indices in lower}) == 1 and not upper
    return (shared and not is_entrywise) or any(letter in counts for letter in upper)
