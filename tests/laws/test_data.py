"""The built-in laws: each passes its own test, and the matcher knows it and its misprints."""

import os
import random
from dataclasses import replace

import pytest

from derivant.auditing.evidence.meanings import Sense
from derivant.auditing.laws.catalogue import built_in_laws
from derivant.auditing.laws.examples import fault_in, values_at_example
from derivant.auditing.laws.forms import forms_of, read
from derivant.auditing.laws.matching import Matcher
from derivant.auditing.laws.shadow import NABLA
from derivant.auditing.laws.slips import edits_of
from derivant.auditing.repairing.splicing import spliced
from derivant.reading.tree import Node

LAWS = built_in_laws()
SOME = LAWS if os.environ.get("ALL_LAWS") else LAWS[::16]
_DISTURBANCES = ("+ for", "− for +", "add a minus", "raise", "drop the power")
UNUSED_LETTERS = "бгджзийлпфцчшщъыэюя"


def each(laws):
    return pytest.mark.parametrize("law", laws, ids=lambda law: law.place.split("laws.")[1][:-1])


def matcher(law, link, source=""):
    return Matcher(law, link, source, {}, Sense)


def renamed(node, letters):
    """Dots, primes and ∇ are notation, and stay."""
    children = tuple(renamed(child, letters) for child in node.children)
    is_symbol = node.kind == "name" and node.text != NABLA
    dots = "".join(mark for mark in node.text if mark == "\u0307")
    text = node.text
    if is_symbol:
        text = letters.setdefault(text.replace(dots, ""), UNUSED_LETTERS[len(letters)]) + dots
    return Node(node.kind, text, children, node.span, node.head, node.joint)


def disturbed(form):
    """Its LaTeX with a sign or a power changed, in a seeded order, the right side first."""
    edits = [
        edit
        for edit in edits_of(form.link, form.latex, frozenset())
        if edit.description.startswith(_DISTURBANCES)
        and edit.cost < 1.45
        and edit.part.kind != "constant"
    ]
    random.Random(form.latex).shuffle(edits)
    edits.sort(key=lambda edit: -edit.path[0])
    return [spliced(form.latex, (edit,), form.link) for edit in edits]


def test_many_fields_have_laws_and_no_two_laws_have_one_name():
    assert len(LAWS) >= 250
    assert len({law.place.partition(":")[0] for law in LAWS}) >= 20
    assert len({law.name for law in LAWS}) == len(LAWS)


@each(LAWS)
def test_every_form_holds_at_the_example_and_has_sound_dimensions(law):
    assert fault_in(law) == ""
    assert [form.latex for form in values_at_example(law)] == list(law.forms)


@each(SOME)
def test_the_example_can_fail(law):
    copies = (replace(law, forms=(x, *law.forms[1:])) for x in disturbed(forms_of(law)[0]))
    assert any(fault_in(copy).startswith(("at its example", "the dimensions")) for copy in copies)


@each(SOME)
def test_each_form_is_the_law_in_its_own_letters_and_in_any_others(law):
    for form in forms_of(law):
        assert matcher(law, form.link).match(), form.latex
        assert matcher(law, renamed(form.link, {})).misused_letters() == [], form.latex


@each(SOME)
def test_a_disturbed_copy_is_a_near_miss(law):
    wrong = (
        own
        for latex in disturbed(forms_of(law)[0])
        if not (own := matcher(law, read(latex, law), latex)).match()
    )
    assert next(wrong).repairs((0, 1), frozenset())
