"""Draws a derivation's own points and forces, at the worked example's numbers."""

from __future__ import annotations

import cmath
import copy
import math
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import TypeAlias

import sympy as sp

from derivant.checking.numeric import Evaluator
from derivant.deriving.statics import Force, FreeBody, Vector
from derivant.names import unicode_name
from derivant.reporting.pages.drawing import Path, Shape, arrowhead, dot
from derivant.teaching.labelling import Wish, placed

Name: TypeAlias = str | sp.Expr
"""Words, or a symbol."""

_FORCE_LENGTH = 52
_LOAD_HEIGHT = 22
_SUPPORT_WIDTH = 11
_CURVE_POINTS = 40


class Sketch:
    """Points are vectors with y up, and angles run anticlockwise from the x axis.

    The sketch is scaled to fit, and each label finds a free place near its own.
    """

    def __init__(self, value_of: Evaluator, scale: float = 1.0) -> None:
        self._value_of, self._scale = value_of, scale
        self._paths: list[Path] = []
        self._wishes: list[Wish] = []
        self.extent: list[complex] = []

    def value(self, expression: sp.Basic | float) -> float:
        """The number, with an angle in radians; or whether a condition holds."""
        return float(self._value_of(sp.S(expression)))

    def where(self, values: Mapping[sp.Symbol, sp.Expr | float]) -> Sketch:
        """The same sketch, to draw on with other values for some symbols."""
        other = copy.copy(self)
        for symbol, value in values.items():
            other._value_of = other._value_of.with_value(symbol, self.value(value))
        return other

    def trace(self, point: Vector, along: sp.Symbol, start: sp.Expr, end: sp.Expr) -> list[Vector]:
        """The places that a point passes as a symbol changes, for a line or a region."""
        places = (start + (end - start) * n / _CURVE_POINTS for n in range(_CURVE_POINTS + 1))
        return [Vector(*map(self.where({along: place}).value, point)) for place in places]

    def region(self, *corners: Vector, darker: bool = False) -> None:
        self._paths.append(Path(tuple(map(self._pixel, corners)), "other" if darker else "body"))

    def line(self, *points: Vector, dashed: bool = False) -> None:
        self._paths.append(Path(tuple(map(self._pixel, points)), "dashed" if dashed else "line"))

    def support(self, start: Vector, end: Vector) -> None:
        """A solid boundary, on the left as one goes from `start` to `end`."""
        a, z = self._pixel(start), self._pixel(end)
        for depth in (_SUPPORT_WIDTH, _SUPPORT_WIDTH / 2):
            out = -1j * _unit(z - a) * depth
            self._paths.append(Path((a, z, z + out, a + out), "solid"))
        self._paths.append(Path((a, z), "line"))

    def point(self, at: Vector, name: Name, towards: sp.Expr = sp.pi / 2) -> None:
        self._paths.append(dot(self._pixel(at)))
        self._wish(self._pixel(at), self._way(towards), name)

    def label(self, at: Vector, name: Name, towards: sp.Expr = sp.pi / 2) -> None:
        self._wish(self._pixel(at), self._way(towards), name)

    def arrow(self, tail: Vector, tip: Vector, name: Name = "") -> None:
        """An arrow to scale, with its name on its left."""
        a, z = self._pixel(tail), self._pixel(tip)
        self._arrow(a, z)
        self._wish((a + z) / 2, -1j * (z - a), name, "blue")

    def force(self, force: Force, name: Name = "", *, pulls: bool = False) -> None:
        """An arrow of a fixed length that ends where the force acts, or starts there if it pulls."""
        at, size = self._pixel(force.at), self.value(force.size)
        if size == 0:
            return
        x, y = map(self.value, force.along)
        shaft = math.copysign(_FORCE_LENGTH, size) * _unit(complex(x, -y)) * (0.8 if pulls else 1)
        tail = at if pulls else at - shaft
        self._arrow(tail, tail + shaft)
        self._paths += [dot(at, "head")] * pulls
        end, way = (tail + 0.8 * shaft, -1j * shaft) if pulls else (tail, -shaft)
        self._wish(end, way, name or force.size, "blue")

    def force_polygon(self, body: FreeBody, *names: Name) -> None:
        """The forces to scale, tip to tail. They close if the body is at rest."""
        named = zip(
            body.forces, [*names, *(f.size for f in body.forces[len(names) :])], strict=True
        )
        acting = [(force.vector, name) for force, name in named if self.value(force.size) != 0]
        corners = [self._pixel(p) for p in accumulate((v for v, _ in acting), initial=Vector(0, 0))]
        turning = sum((a.conjugate() * z).imag for a, z in pairwise(corners))
        for (a, z), (_, name) in zip(pairwise(corners), acting, strict=True):
            self._arrow(a, z)
            self._wish((a + z) / 2, (z - a) * (-1j if turning > 0 else 1j), name, "blue")

    def load(self, start: Vector, end: Vector, name: Name) -> None:
        """An even load that presses down on a line."""
        a, z, up = self._pixel(start), self._pixel(end), -1j * _LOAD_HEIGHT
        count = max(1, min(round(abs(z - a) / 18), 40))
        self._paths.append(Path((a + up, z + up), "load"))
        for tip in (a + (z - a) * n / count for n in range(count + 1)):
            self._paths += [Path((tip + up, tip - 4j), "load"), arrowhead(tip, 1j, "loadhead", 7)]
        self._wish((a + z) / 2 + up, -1j, name, "red")

    def angle(
        self, vertex: Vector, start: sp.Expr, end: sp.Expr, name: Name, radius: float = 28
    ) -> None:
        """An arc between two directions, with a dashed line along the first. The radius is in pixels."""
        at, first, last = self._pixel(vertex), self.value(start), self.value(end)
        if math.isclose(first, last, abs_tol=1e-9):
            return
        ways = [cmath.exp(-1j * (first + (last - first) * n / 16)) for n in range(17)]
        self._paths.append(Path((at, at + ways[0] * (radius + 20)), "dashed"))
        self._paths.append(Path(tuple(at + radius * way for way in ways), "thin"))
        narrow = abs(last - first) * (radius + 12) < 18
        way = ways[0] * (1j if last > first else -1j) if narrow else ways[8]
        self._wishes.insert(0, Wish(at + radius * ways[0 if narrow else 8], way, _words(name)))

    def dimension(self, start: Vector, end: Vector, name: Name, offset: float = 30) -> None:
        """A length, drawn `offset` pixels to the left as one goes from `start` to `end`."""
        a, z = self._pixel(start), self._pixel(end)
        if abs(z - a) < 1:
            return
        out = -1j * _unit(z - a) * offset
        self._paths.append(Path((a + out, z + out), "thin"))
        for tip, way in ((a + out, a - z), (z + out, z - a)):
            tick = 6 * _unit(out)
            self._paths += [
                Path((tip - tick, tip + tick), "thin"),
                arrowhead(tip, way, "pointer", 7),
            ]
        self._wishes.insert(0, Wish((a + z) / 2 + out, out, _words(name)))

    def shapes(self) -> list[Shape]:
        return [*self._paths, *placed(self._wishes, self._paths)]

    def _pixel(self, point: Vector) -> complex:
        x, y = map(self.value, point)
        self.extent.append(complex(x, y))
        return complex(x, -y) * self._scale

    def _way(self, angle: sp.Expr) -> complex:
        return cmath.exp(-1j * self.value(angle))

    def _arrow(self, tail: complex, tip: complex) -> None:
        if length := abs(tip - tail):
            head = min(10, length)
            self._paths.append(Path((tail, tip - 0.8 * head * _unit(tip - tail)), "arrow"))
            self._paths.append(arrowhead(tip, tip - tail, "head", head))

    def _wish(self, at: complex, way: complex, name: Name, colour: str = "ink") -> None:
        if name != "":
            self._wishes.append(Wish(at, way, _words(name), colour))


def _words(name: Name) -> str:
    return name if isinstance(name, str) else unicode_name(str(name))


def _unit(way: complex) -> complex:
    return way / abs(way) if way else 1
