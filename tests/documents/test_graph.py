"""A document gives the same kind of graph as a script."""

import sympy as sp

from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.graph import DocumentGraph

FALL = r"""
A body of mass $m$ (kg) falls through the height $h$ (m), where $g$ is the acceleration (m/s^2).
$$ U = m g h \tag{1} $$
$$ K = \frac{1}{2} m v^2 \tag{2} $$
$$ K = U \tag{3} $$
Substituting (1) and (2) into (3) gives
$$ v^2 = 2 g h \tag{4} $$
"""


def graph_of(path):
    return DocumentGraph(Inferred(path, (), 20))


def steps_of(graph, label):
    return [step for step in graph.steps if graph.origins[step].stated.label == label]


def test_a_derived_equation_is_a_step_whose_inputs_are_its_sources(write):
    graph = graph_of(write(FALL))
    (step,) = steps_of(graph, "4")
    assert step.rule in ("prove", "confirm")
    assert {source.why for source in step.inputs} == {"Eq 1", "Eq 2", "Eq 3"}
    assert all(source.rule in ("law", "define") and not source.inputs for source in step.inputs)
    quantities = {symbol.name: quantity for symbol, quantity in graph.quantities.items()}
    assert (quantities["h"].unit, quantities["h"].role) == ("m", "input")
    assert "height" in quantities["h"].meaning
    assert graph[quantities["U"].symbol].why == "Eq 1"


def test_a_flagged_equation_is_marked_with_its_repair(write):
    graph = graph_of(write(FALL.replace("2 g h", "3 g h")))
    flagged = [origin for origin in graph.origins.values() if origin.is_flagged]
    assert [(origin.stated.label, origin.repairs[0]) for origin in flagged] == [("4", "2 for 3")]


def test_vectors_have_a_step_for_each_component_and_a_supposed_value_is_a_case(write):
    graph = graph_of(
        write(
            r"$$\mathbf{L} = \mathbf{r} \times \mathbf{p} \tag{1}$$ The speed is"
            r"$$w = u + a t \tag{2}$$ Setting $u = 0$ in (2) gives $$w = a t \tag{3}$$"
        )
    )
    assert len(steps_of(graph, "1")) == 3
    (step,) = steps_of(graph, "3")
    assert step.assumptions == {(sp.Symbol("u", real=True), 0)}
    assert graph[step.lhs].why == "Eq 2"


def test_the_condition_of_a_case_is_a_source_like_any_other(write):
    text = r"""$$Q = c (a h - b k) \tag{1}$$ so that (1) becomes
    $$Q = \begin{cases} c a h & b = 0 \\ -c b k & a = 0 \end{cases} \tag{2}$$"""
    graph = graph_of(write(text))
    derived = [step for step in steps_of(graph, "2") if step.inputs]
    assert [len(step.assumptions) for step in derived] == [1, 1]
