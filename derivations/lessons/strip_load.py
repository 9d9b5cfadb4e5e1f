"""A strip load behind a vertical wall, by upper-bound limit analysis."""

import math
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

from sympy import Expr, Rational, Symbol, pi

from derivant.derivations.lessons._notes import explain, reword
from derivant.derivations.mechanics import block_sums as s
from derivant.derivations.mechanics import blocks as m
from derivant.derivations.mechanics.block_sums import V, alpha, n
from derivant.derivations.mechanics.blocks import H, a, b, c, delta, gamma, heading, phi, q
from derivant.derivations.papers.strip_load import audit
from derivant.derivations.papers.strip_load.audit import eta
from derivant.derivations.searches import strip_load as search
from derivant.deriving import Force, Vector, computed, direction
from derivant.errors import InputError
from derivant.teaching import Lesson, Sketch

d = audit.d.extend(audit.d.title)


def worst_fan(given: Mapping[Symbol, float]) -> dict[Symbol, Any]:
    """The search gives the angles alone. The lengths and speeds follow by the steps for one block."""
    count = int(given[n])
    ground = search.Ground(*(given[symbol] for symbol in (H, gamma, phi, delta, c, q, a, b)))
    found = search.strongest(ground, count, "whole strip")
    if not math.isfinite(found.thrust) or found.x[count - 1] <= math.radians(given[phi]):
        raise InputError(
            f"no fan was found, with n = {count}, whose last block sinks under the whole strip"
        )
    bases, rays = found.x[:count], [found.piece.first_ray, *found.x[count:-1], 0]
    blocks, length, speed = [], math.hypot(given[H], given[a]), 1.0
    for i in range(count):
        own = {
            m.alpha_i: bases[i],
            m.psi_i: rays[i],
            m.psi_j: rays[i + 1],
            m.r_i: length,
            m.V_i: speed,
        }
        own |= {m.alpha_j: bases[min(i + 1, count - 1)], phi: math.radians(given[phi])}
        for symbol in (m.l_i, m.r_j, m.A_i, m.V_j, m.J_i):
            own[symbol] = float(d[symbol].rhs.subs(own))
        blocks.append(own)
        length, speed = own[m.r_j], own[m.V_j]
    falling = blocks[-1][m.V_i] * math.sin(bases[-1] - math.radians(given[phi]))
    for own in blocks:
        own |= {velocity: own[velocity] / falling for velocity in (m.V_i, m.J_i)}
        own |= {
            angle: math.degrees(own[angle]) for angle in (m.alpha_i, m.alpha_j, m.psi_i, m.psi_j)
        }
    columns = {symbol: [own[symbol] for own in blocks] for symbol in blocks[0]}
    columns[m.A_i][0] += given[H] * given[a] / 2
    families = {
        alpha: m.alpha_i,
        eta: m.psi_i,
        s.A: m.A_i,
        s.base: m.l_i,
        s.ray: m.r_j,
        s.speed: m.V_i,
        s.jump: m.J_i,
    }
    shown = blocks[max(count - 2, 0)]
    return {family.symbol: columns[symbol].__getitem__ for family, symbol in families.items()} | {
        symbol: shown[symbol] for symbol in (m.alpha_i, m.alpha_j, m.psi_i, m.psi_j, m.r_i, m.V_i)
    }


lesson = Lesson(
    d,
    """
    A vertical wall holds up level soil, and a footing of width b presses on the ground some way behind it. One plane is a poor guess at how the soil slips under such a load. So we
    let it break into a fan of rigid blocks, and ask what thrust keeps them from moving.

    Forces between the blocks would be hard to find, and we never need them. If a mechanism would
    do more work than it dissipates, the soil cannot stand. Every fan thus gives a thrust that the
    wall must at least supply, and a search finds the fan that asks the most.

    The worked example is that fan, with the whole strip on its last block as the paper has it. For
    a strip that is far away or very wide, a mechanism that leaves some of it behind can ask more:
    the command “derivant calc strip_load” tries those too.
    """,
    paper=audit.paper,
    example={
        H: 6,
        gamma: 18,
        phi: 30,
        delta: 2 * phi / 3,
        c: 5,
        q: 150,
        a: 2,
        b: 2,
        n: 4,
        m.sigma: 50,
        m.multiplier: 1,
        s.excess: 0,
    },
    search=worst_fan,
    results=[s.P, s.F, s.G, s.R],
    names={
        s.soil_work: r"\dot{W}_{soil}",
        s.strip_work: r"\dot{W}_q",
        s.thrust_work: r"\dot{W}_{Pa}",
        s.external: r"\dot{W}",
        s.internal: r"\dot{D}_{all}",
    },
)
top, heel, apex = Vector(0, 0), Vector(0, -H), Vector(a, 0)


def fan(sketch: Sketch) -> None:
    corners = [heel, *(corner(i) for i in range(int(sketch.value(n))))]
    sketch.support(heel, top)
    for i, (near, far) in enumerate(pairwise(corners)):
        sketch.region(*[top] * (i == 0), near, far, apex, darker=i % 2 == 1)
        sketch.label((near + far) / 2, str(i), alpha[i] - pi / 2)
    sketch.line(top, corners[-1] + Vector(H / 6, 0))
    sketch.load(apex, apex + Vector(b, 0), q)
    sketch.force(Force(1, direction(s.way * delta), heel * 0.6), s.P)
    sketch.dimension(heel, top, H, offset=84)
    sketch.dimension(top, apex, a, offset=50)
    sketch.dimension(apex, apex + Vector(b, 0), b, offset=50)
    sketch.point(apex, "O", 0.8 * pi)


def corner(i: int) -> Vector:
    """The far end of a block's base."""
    return sum((direction(alpha[k]) * s.base[k] for k in range(i + 1)), heel)


def hodograph(sketch: Sketch) -> None:
    tips = [heading(alpha[i]) * V[i] for i in range(int(sketch.value(n)))]
    sketch.line(*tips, dashed=True)
    for i, tip in enumerate(tips):
        sketch.arrow(top, tip)
        sketch.label(tip, f"V_{i}", alpha[i] - phi + pi)
    sketch.point(top, "at rest")


def slip_line(sketch: Sketch) -> None:
    sketch.region(Vector(-3, 0), Vector(3, 0), Vector(3, 1.8), Vector(-3, 1.8))
    sketch.region(Vector(-3, 0), Vector(3, 0), Vector(3, -0.8), Vector(-3, -0.8), darker=True)
    start = Vector(-1.6, 0)
    sketch.arrow(start, start + direction(phi) * 2.2, "jump")
    sketch.angle(start, 0, phi, phi, radius=44)


def one_block(sketch: Sketch) -> None:
    sketch.region(m.apex, m.near, m.far)
    sketch.angle(m.apex, 0, -m.psi_j, m.psi_j, radius=22)
    sketch.angle(m.apex, 0, -m.psi_i, m.psi_i, radius=54)
    sketch.angle(m.near, 0, m.alpha_i, m.alpha_i, radius=16)
    sketch.point(m.apex, "O")
    sketch.label(m.near * 0.65, m.r_i, -pi / 2 - m.psi_i)
    sketch.label(m.far * 0.75, m.r_j, pi / 2 - m.psi_j)
    sketch.label(m.near * 0.1 + m.far * 0.9, m.l_i, 0)


def triangle_of_velocities(sketch: Sketch) -> None:
    own, following = heading(m.alpha_i) * m.V_i, heading(m.alpha_j) * m.V_j
    for tail, tip, name, side in (
        (top, own, m.V_i, m.alpha_i - phi + pi / 2),
        (top, following, m.V_j, m.alpha_j - phi - pi / 2),
        (following, own, m.J_i, phi - m.psi_j - pi / 2),
    ):
        sketch.arrow(tail, tip)
        sketch.label((tail + tip) / 2, name, side)


lesson.figure(
    "The fan, with its blocks numbered, and its hodograph: each block's velocity, drawn from one point. The dashed sides are the jumps in velocity between neighbours.",
    fan,
    hodograph,
)
lesson.section(
    "A line on which the soil slips",
    "All the energy is lost on the lines between the blocks. The upper-bound theorem asks that the soil there flow square to its yield surface, and two things follow.",
    [
        m.tau,
        m.flow_rule,
        m.opening,
        next(step for step in m.d.steps if step.rule == "prove"),
        m.rate,
    ],
)
lesson.figure("The soil on one side moves away from the line as it slips along it.", slip_line)
lesson.section(
    "One block",
    "Each block is a triangle between two rays from the apex O. Its sides follow from its near ray, and the next block's speed from its own. So the whole fan follows from its angles. The example takes the last block but one.",
    [m.l_i, m.r_j, m.A_i, m.V_j, m.J_i],
)
lesson.figure(
    "A block, and the triangle of velocities at its far ray.", one_block, triangle_of_velocities
)
lesson.section(
    "The work of the forces",
    "Each force does work at the rate of its size times the speed of its block along it. Only ratios of speeds matter, so we scale them to make the load fall at unit speed. Block 0 also holds the triangle between the wall and O.",
    [s.V.symbol, s.V_F, s.soil_work, s.strip_work, s.thrust_work, s.external],
)
lesson.section(
    "The balance",
    "The wall's friction is in the slant of the thrust, so only cohesion and adhesion dissipate. For the true mechanism the excess ε is zero, and the example takes it so.",
    [s.internal, s.upper_bound, s.bounded, s.limit],
)
lesson.section(
    "A factor for each cause",
    "For a given fan the thrust is linear in γ, q and c. The worst fan changes with them, though, so the factors of one case do not carry over to another.",
    [s.F, s.G, s.R, s.bound],
)

lesson.merge(m.A_i)
lesson.merge(m.adhesion)
reword(
    lesson,
    {
        m.tau: "So this is the shear stress on a line that slips",
        s.limit.inputs[0]: "Write out the work, to bring the thrust into view",
        s.limit: "Solve for the thrust",
    },
)
explain(
    lesson,
    {
        m.flow_rule: "Each speed is one multiplier, λ, times the slope of the rule's left side against its own stress. Against τ that slope is 1.",
        m.opening: "Against σ the slope is −tan φ, and opening is the other way to compression.",
        m.rate: "The shear does work on the slip, and the pressure takes some back as the line opens. Divide by the whole jump, which is v_t over cos φ.",
        m.closing[
            0
        ]: "Go from O along the near ray and up the base, to the end of the far ray. The first equation is across, and the second upward.",
        m.A_i: "It is half the two rays times the sine between them.",
        m.hodograph[
            0
        ]: "Each block moves at φ to its own base. Its velocity is its neighbour's plus the jump, across and upward.",
        s.V.symbol: "Give block 0 any speed, and find each next u_i from its triangle of velocities. Then divide all of them by the speed at which the last block sinks.",
        s.V_F: "It is the downward part of the last block's velocity, which that scaling has made 1.",
        s.soil_work: "Each block's weight is multiplied by the downward part of its velocity, which dips at α_i − φ.",
        s.strip_work: "The whole strip rides on the last block.",
        s.way: "It is 1 if block 0 sinks along the wall, and −1 if it rises.",
        s.thrust_work: "The thrust leans at δ, against the slip. The soil moves against it, so its work is negative.",
        m.adhesion: "We take the wall to have the same share of the soil's cohesion as it has of its friction.",
        s.internal: "Each line loses D times its length times its jump in velocity. On a base the jump is the block's whole speed.",
        s.bound: "The three parts add up to the thrust, less the share of the excess ε, which is never negative.",
    },
)
for factor, cause in ((s.F, "the weight"), (s.G, "the load"), (s.R, "cohesion")):
    (scaled,) = d[factor].inputs
    lesson.note(
        d.steps[d.steps.index(scaled) - 1],
        why=f"Keep only the part of the thrust that comes from {cause}",
    )
    lesson.note(scaled, why="Write that part as a pure number times its scale")

# The design charts


def ratio(name: str, of: Symbol, unit: Expr) -> Symbol:
    symbol = d.input(name, "a ratio", at_least=0)
    in_ratios.append(d.assume(of, symbol * unit, "The charts are drawn in ratios"))
    return symbol


in_ratios: list[Any] = []
distance, width = ratio("a/H", a, H), ratio("b/H", b, H)
load, roughness = ratio("q/γH", q, gamma * H), ratio("δ/φ", delta, phi)


def chart(label: str, caption: str, thrusts: Mapping[str, Expr], *x: Any, **options: Any) -> None:
    y = ("P/(b q)", {name: thrust / (b * q) for name, thrust in thrusts.items()})
    options["chosen"] = {c: 0, **options.get("chosen", {})}
    lesson.chart(caption, y, x, label=label, given=in_ratios, points=10, **options)


unloaded = cache(search.unloaded)


def six_blocks(**values: float) -> float:
    """As the audit computes it, but that the thrust with no load is found once for each soil."""
    ground = search.Ground(c=0, **values)
    bare = unloaded(ground._replace(q=0, a=0, b=0), audit.BLOCKS)
    return max(bare.thrust, search.strongest(ground, audit.BLOCKS, "whole strip").thrust)


P = computed(six_blocks, **audit.soil, q=q, a=a, b=b)
beside_wedge = {"six blocks": P, "one wedge": audit.coulomb}
chart(
    "Fig 5",
    "The fan beside the elastic solution. The paper's two rules of thumb were defined in a lost figure, and are left out.",
    {"six blocks": P, "elastic": audit.by_elasticity},
    *(distance, 0, 1.2),
    stated={phi: 30, width: 0.3, roughness: Rational(2, 3), load: 1.5},
)
chart(
    "Fig 6",
    "The fan beside Coulomb's wedge.",
    beside_wedge,
    *(phi, 25, 45),
    stated={distance: 0, width: 0.3, roughness: 0.5},
    chosen={load: 1},
)
chart(
    "Fig 7",
    "The same, as the strip moves away, for the paper's two loads.",
    beside_wedge,
    *(distance, 0, 1.2),
    curves={load: (1, 2)},
    stated={phi: 35, width: 0.2, roughness: 0.5},
)
for number, (friction, breadth) in enumerate(((40, 0.3), (40, 0.4), (30, 0.3), (30, 0.4)), 9):
    for part, share in (("a", 0), ("b", 1)):
        chart(
            f"Fig {number}{part}",
            "The thrust of six blocks. A curve goes level at the load's reach.",
            {"": P},
            *(distance, 0, 1.35 if friction == 30 else 0.9),
            curves={load: (0.5, 1, 2)},
            stated={phi: friction, width: breadth, roughness: share},
        )
