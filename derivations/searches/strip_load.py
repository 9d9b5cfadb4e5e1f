"""Searches the fan of blocks for the largest thrust, one smooth piece at a time.

Inside, H = 1 and angles are in radians. A mechanism of n blocks is the vector
(α_0 … α_n−1, ψ_1 … ψ_n−1, share), where share·min(b, H) is the loaded length. The optimum often
sits on a kink. The one at α_0 = φ is a bound between pieces, and the one where the exit meets the
strip's far edge is a pair of constraints on the loaded length.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from math import atan2, cos, exp, hypot, inf, pi, radians, sin, tan
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize

from derivant.generated import _strip_load_kernels as kernels

Fans = Literal["any", "whole strip", "wall top"]
"""Which mechanisms compete: all, those with the whole strip on the last block, or one apex."""

_MARGIN = 1e-4  # Kept from the singular boundaries of the first ray and the ground.
_INNER_MARGIN = 0.05  # And from those of the inner rays; with less, SLSQP gets lost at φ = 0.
_FLOOR = 0.02  # Kept from a first block that rises vertically and no longer moves the wall.
_OPEN = 0.01  # The least bend and block angle in the first climb, so that no blocks merge.
_BAND = 0.3  # The width of the pieces in α_0 under a failing footing, where there are many hills.
_OVERHANG = 2.1  # The last base of one more start there.
_FURTHEST = 1000


class Ground(NamedTuple):
    H: float
    gamma: float
    phi: float
    delta: float
    c: float
    q: float
    a: float
    b: float


@dataclass(frozen=True)
class Piece:
    """The fans from one apex with α_0 between two bounds. `last` is where α_n−1 starts."""

    ground: Ground
    apex: float
    low: float
    high: float
    last: float
    least_share: float = 0.0

    @cached_property
    def width(self) -> float:
        return min(self.ground.b, 1)

    @cached_property
    def first_ray(self) -> float:
        return atan2(1, -self.apex)


class Found(NamedTuple):
    thrust: float
    converged: bool
    x: list[float]
    piece: Piece


def solve(*columns: Any) -> list[Any]:
    """Takes the columns of `Ground`, in the user's units, and the numbers of blocks."""
    count = len(columns[0])
    thrust, added, apex = np.empty(count), np.empty(count), np.empty(count)
    corners = np.empty((count, int(columns[-1].max(initial=1)) + 1, 2))
    holds, converged = np.empty(count, bool), np.empty(count, bool)
    for index, (*values, blocks) in enumerate(np.transpose(columns).tolist()):
        ground = Ground(*values)
        bare = unloaded(ground, int(blocks))
        loaded = strongest(ground, int(blocks)) if ground.q else bare
        best = max(bare, loaded, key=lambda found: found.thrust)
        thrust[index], added[index] = best.thrust, best.thrust - bare.thrust
        apex[index], points = ground.H * best.piece.apex, ground.H * np.array(_corners(best))
        corners[index], corners[index, : len(points)] = points[-1], points
        holds[index], converged[index] = (
            not _is_overloaded(_scaled(ground)[0]),
            bare.converged and loaded.converged,
        )
    return [thrust, added, apex, corners, holds, converged]


def reach(*columns: Any) -> list[Any]:
    """As `solve`, without the column a."""
    rows = np.transpose(columns).tolist()
    found = [
        reach_of(Ground(H, gamma, phi, delta, c, q, 0, b), int(n))
        for H, gamma, phi, delta, c, q, b, n in rows
    ]
    return [np.array([pair[0] for pair in found]), np.array([pair[1] for pair in found], bool)]


def reach_of(ground: Ground, blocks: int, fans: Fans = "any") -> tuple[float, bool]:
    if ground.q == 0:
        return 0.0, True
    bare = unloaded(ground, blocks)
    loaded = cache(lambda a: strongest(ground._replace(a=a), blocks, fans))
    near, far = 0.0, ground.H
    while loaded(far).thrust > bare.thrust:
        near, far = far, 2 * far
        if far > _FURTHEST * ground.H:
            return inf, False
    if loaded(near).thrust <= bare.thrust:  # The load is lost in rounding.
        return 0.0, False
    a = brentq(
        lambda a: max(loaded(a).thrust, -1e300) - bare.thrust, near, far, xtol=1e-6 * ground.H
    )
    return a, bare.converged and loaded(a).converged


def unloaded(ground: Ground, blocks: int) -> Found:
    return strongest(ground._replace(q=0, a=0, b=ground.H), blocks)


def strongest(ground: Ground, blocks: int, fans: Fans = "any") -> Found:
    """The best mechanism that reaches the strip, with its thrust in the user's units."""
    scaled, unit = _scaled(ground)
    pieces = _pieces(scaled, blocks, fans)
    if not pieces:
        return Found(-inf, True, [], Piece(scaled, 0, 0, 0, 0))
    # Blocks that merge never part again, so they are first held open, then spread evenly.
    rough = [_climb(_start(blocks, piece), piece, _OPEN, 1, 1e-6) for piece in pieces]
    lead = max(found.thrust for found in rough)
    close = [found for found in rough if found.thrust > lead - 0.01 or not found.converged]
    fine = [_climb(_respread(found), found.piece, 0, 5, 1e-9) for found in close]
    fine = [
        new if new.converged else _climb(old.x, old.piece, 0, 1, 1e-9)
        for new, old in zip(fine, close, strict=True)
    ]
    best = max(fine + rough, key=lambda found: found.thrust)
    heaving = best.x[0] < scaled.phi - 1  # The footing is failing, not the wall.
    return best._replace(
        thrust=best.thrust * unit, converged=all(found.converged for found in fine) and not heaving
    )


def balance(x: list[float], piece: Piece) -> tuple[float, list[float], float, list[float]]:
    """The thrust and the exit's distance from the apex, each with its gradient.

    The kernels give each block's part and its derivatives; this only chains them.
    """
    _, gamma, phi, delta, c, q, _, _ = piece.ground
    n = len(x) // 2
    alpha, psi = x[:n], [piece.first_ray, *x[n:-1], 0.0]
    r, speed, gain = hypot(1, piece.apex), 1.0, 0.0
    blocks, joints = [], []
    for i in range(n):
        r, own, *slopes = kernels.block(gamma, phi, c, alpha[i], psi[i + 1], psi[i], r, speed)
        blocks.append(slopes)
        gain += own
        if i < n - 1:
            speed, loss, *slopes = kernels.joint(
                phi, c, alpha[i], alpha[i + 1], psi[i + 1], r, speed
            )
            joints.append(slopes)
            gain -= loss
    way = 1 if piece.low >= phi else -1
    thrust, by_first, by_last, by_speed, by_length, by_gain = kernels.thrust(
        1,
        gamma,
        phi,
        delta,
        c,
        q,
        piece.apex,
        way,
        alpha[0],
        alpha[-1],
        speed,
        x[-1] * piece.width,
        gain,
    )
    by_alpha, by_psi, exit_by_alpha, exit_by_psi = (
        [0.0] * n,
        [0.0] * (n + 1),
        [0.0] * n,
        [0.0] * (n + 1),
    )
    by_alpha[0] += by_first
    by_alpha[-1] += by_last
    by_r, exit_by_r = 0.0, 1.0
    for i in reversed(range(n)):
        if i < n - 1:
            v_a, v_next, v_psi, _, v_v, d_a, d_next, d_psi, d_r, d_v = joints[i]
            by_alpha[i] += by_speed * v_a - by_gain * d_a
            by_alpha[i + 1] += by_speed * v_next - by_gain * d_next
            by_psi[i + 1] += by_speed * v_psi - by_gain * d_psi
            by_r, by_speed = by_r - by_gain * d_r, by_speed * v_v - by_gain * d_v
        r_a, r_far, r_near, r_r, _, e_a, e_far, e_near, e_r, e_v = blocks[i]
        by_alpha[i] += by_r * r_a + by_gain * e_a
        by_psi[i + 1] += by_r * r_far + by_gain * e_far
        by_psi[i] += by_r * r_near + by_gain * e_near
        by_r, by_speed = by_r * r_r + by_gain * e_r, by_speed + by_gain * e_v
        exit_by_alpha[i], exit_by_psi[i] = exit_by_r * r_a, exit_by_r * r_near
        exit_by_psi[i + 1] += exit_by_r * r_far
        exit_by_r *= r_r
    return (
        thrust,
        [*by_alpha, *by_psi[1:n], by_length * piece.width],
        r,
        [*exit_by_alpha, *exit_by_psi[1:n], 0.0],
    )


def _scaled(ground: Ground) -> tuple[Ground, float]:
    """The ground with its thrust near 1, and the thrust that is then the unit."""
    H, gamma, phi, delta, c, q, a, b = ground
    stress = gamma * H + c + q * min(b / H, 1)
    return Ground(
        1, gamma * H / stress, radians(phi), radians(delta), c / stress, q / stress, a / H, b / H
    ), stress * H


def _is_overloaded(ground: Ground) -> bool:
    """Whether the load passes a rough estimate of the footing's own bearing capacity."""
    _, gamma, phi, _, c, q, _, b = ground
    N_q = exp(pi * tan(phi)) * tan(pi / 4 + phi / 2) ** 2
    N_c = (N_q - 1) / tan(phi) if phi > 1e-6 else 2 + pi
    return q > c * N_c + gamma * min(b, 1) * (N_q + 1) * tan(phi)


def _pieces(ground: Ground, n: int, fans: Fans) -> list[Piece]:
    phi, a = ground.phi, ground.a
    top, rankine = atan2(1, a) - _MARGIN, pi / 4 + phi / 2
    pieces = [Piece(ground, 0, phi, top, rankine)]
    if fans != "wall top" and a > 0:
        floor = (
            max(phi - pi / 2 + _FLOOR, 2 * phi + _INNER_MARGIN + n * _OPEN - atan2(1, -a))
            if n > 1
            else _MARGIN
        )
        overloaded = _is_overloaded(ground)
        cuts = [phi + _BAND * i for i in range(5, -6, -1)] if overloaded else [phi]
        edges = [top, *(cut for cut in cuts if floor < cut < top), floor]
        pieces += [Piece(ground, a, low, high, rankine) for high, low in pairwise(edges)]
        pieces += [Piece(ground, a, phi, top, _OVERHANG)] * overloaded
    if fans == "whole strip":
        pieces = [
            replace(p, least_share=ground.b / p.width * (1 - 1e-9)) for p in pieces if p.apex == a
        ]
    return [piece for piece in pieces if piece.low < piece.high]


def _fan(n: int, piece: Piece, first: float, last: float, middle: float) -> list[float]:
    """Evenly spread bases from `first` to `last`, and rays as far apart around `middle`."""
    bend = max(last - first, 0.05) / max(n - 1, 1)
    step = min(bend, 1.8 * min(middle, piece.first_ray - middle) / max(n - 2, 1))
    return [
        *(first + i * bend for i in range(n)),
        *(middle + step * (n / 2 - i) for i in range(1, n)),
        1.0,
    ]


def _start(n: int, piece: Piece) -> list[float]:
    """A fan like Prandtl's, with α_0 bisected until the exit is near the strip's far edge."""
    ground, low, high = piece.ground, piece.low, piece.high
    rankine = pi / 4 + ground.phi / 2

    def trial(first: float) -> list[float]:
        last = max(first + 0.2, piece.last) if piece.apex else first + 0.1
        middle = (rankine + min(rankine + last - first, piece.first_ray)) / 2
        return _fan(n, piece, first, last, min(middle, pi - last))

    target = ground.a - piece.apex + piece.width if ground.q else 1 / tan(rankine)
    for _ in range(10):
        x = trial((low + high) / 2)
        deep = x[0] + x[n] < 2 * ground.phi + 0.02 if n > 1 else x[0] < 0
        low, high = (x[0], high) if deep or balance(x, piece)[2] > target else (low, x[0])
    return trial(high)


def _respread(found: Found) -> list[float]:
    """The same bend at the same place, shared evenly between the blocks again."""
    x, piece, n = found.x, found.piece, len(found.x) // 2
    first_bend = min(pi / 2 + piece.ground.phi - x[0], piece.first_ray - _OPEN)
    weights = [*np.maximum(np.diff(x[:n]) - _OPEN, 0), 1e-3]
    return _fan(
        n, piece, x[0], x[n - 1], float(np.average([*x[n:-1], first_bend], weights=weights))
    )


def _admissible(n: int, piece: Piece, gap: float) -> tuple[Any, Any]:
    """The rules of the mechanism, as matrix @ x + offset ≥ 0."""
    unit = np.eye(2 * n + 1)
    one, alpha = unit[-1], unit[:n]
    psi = np.vstack([piece.first_ray * one, unit[n : 2 * n - 1], 0 * one])
    rows = np.vstack(
        [
            alpha[1:] - alpha[:-1] - gap * one,
            psi[:-1] - psi[1:] - gap * one,
            (pi - _MARGIN) * one - psi[0] - alpha[0],
            (pi - _INNER_MARGIN) * one - psi[1:-1] - alpha[1:],
            psi[1:-1] + alpha[:-1] - (2 * piece.ground.phi + _INNER_MARGIN) * one,
            alpha[-1] - _MARGIN * one,
        ]
    )
    return rows[:, :-1], rows[:, -1]


def _climb(start: list[float], piece: Piece, gap: float, scale: float, tolerance: float) -> Found:
    """One local search. Whatever SLSQP says, the thrust is that of an admissible mechanism."""
    n, ground, width = len(start) // 2, piece.ground, piece.width
    matrix, offset = _admissible(n, piece, gap)
    known = {}
    # The last rule is the room. SLSQP copies these, so they are filled in again and again.
    slack, normals = np.empty(len(matrix) + 1), np.vstack([matrix, np.empty(2 * n)])

    def at(x: Any) -> tuple[float, list[float], float, list[float]]:
        """The objective, and the room left on the last block for the load, with their gradients."""
        key = x.tobytes()
        if key not in known:
            thrust, slopes, exit, exit_slopes = balance(x.tolist(), piece)
            room = (exit + piece.apex - ground.a) / width - x[-1]
            known[key] = (
                -scale * thrust,
                [-scale * slope for slope in slopes],
                room,
                [*(slope / width for slope in exit_slopes[:-1]), -1.0],
            )
        return known[key]

    def rules(x: Any) -> Any:
        slack[:-1], slack[-1] = matrix @ x + offset, at(x)[2]
        return slack

    def rule_slopes(x: Any) -> Any:
        normals[-1] = at(x)[3]
        return normals

    def fully_loaded(x: Any) -> Any:
        return np.append(x[:-1], min(x[-1] + at(x)[2], ground.b / width))

    try:
        outcome = minimize(
            lambda x: at(x)[0],
            fully_loaded(np.array(start)),
            jac=lambda x: at(x)[1],
            method="SLSQP",
            bounds=[
                (piece.low, piece.high),
                *[(None, None)] * (2 * n - 2),
                (piece.least_share, ground.b / width),
            ],
            constraints={"type": "ineq", "fun": rules, "jac": rule_slopes},
            options={"ftol": scale * tolerance, "maxiter": 200},
        )
        if (matrix @ outcome.x + offset).min() > -1e-8:
            best = fully_loaded(outcome.x)
            return Found(-at(best)[0] / scale, bool(outcome.success), best.tolist(), piece)
    except ZeroDivisionError:
        pass
    return Found(-inf, False, start, piece)


def _corners(found: Found) -> list[tuple[float, float]]:
    """The ends of the bases, from the heel to the ground."""
    x, piece, n = found.x, found.piece, len(found.x) // 2
    psi = [piece.first_ray, *x[n:-1], 0.0]
    r, corners = hypot(1, piece.apex), [(0.0, -1.0)]
    for i in range(n):
        r = kernels.block(0, 0, 0, x[i], psi[i + 1], psi[i], r, 1)[0]
        corners.append((piece.apex + r * cos(psi[i + 1]), 0.0 - r * sin(psi[i + 1])))
    return corners
