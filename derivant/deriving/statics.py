"""Plane vectors, and free bodies that write their own equations of equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from derivant.checking.compact import shortest


@dataclass(frozen=True)
class Vector:
    """A point or a vector in the plane."""

    x: sp.Expr
    y: sp.Expr

    def __iter__(self) -> Iterator[sp.Expr]:
        return iter((sp.S(self.x), sp.S(self.y)))

    def __add__(self, other: Vector) -> Vector:
        return Vector(self.x + other.x, self.y + other.y)

    def __sub__(self, other: Vector) -> Vector:
        return Vector(self.x - other.x, self.y - other.y)

    def __neg__(self) -> Vector:
        return Vector(-self.x, -self.y)

    def __mul__(self, factor: sp.Expr) -> Vector:
        return Vector(factor * self.x, factor * self.y)

    __rmul__ = __mul__

    def __truediv__(self, divisor: sp.Expr) -> Vector:
        return Vector(sp.S(self.x) / divisor, sp.S(self.y) / divisor)

    def dot(self, other: Vector) -> sp.Expr:
        return sp.S(self.x * other.x + self.y * other.y)

    def cross(self, other: Vector) -> sp.Expr:
        """Positive when `other` lies anticlockwise from this vector, with y up."""
        return sp.S(self.x * other.y - self.y * other.x)


def direction(angle: sp.Expr) -> Vector:
    """The unit vector at an angle from the x axis towards the y axis."""
    return Vector(sp.cos(angle), sp.sin(angle))


def area(*corners: Vector) -> sp.Expr:
    """The area of a polygon whose corners run anticlockwise."""
    return sp.Add(*(a.cross(b) for a, b in _edges(corners))) / 2


def centroid(*corners: Vector) -> Vector:
    if len(corners) <= 3:
        return sum(corners, Vector(0, 0)) / len(corners)
    moment = sum(((a + b) * a.cross(b) for a, b in _edges(corners)), Vector(0, 0))
    return Vector(*(part / (6 * area(*corners)) for part in moment))


@dataclass(frozen=True)
class Force:
    """A force of some size, along a unit vector, at a point."""

    size: sp.Expr
    along: Vector
    at: Vector

    @property
    def vector(self) -> Vector:
        return Vector(*(self.size * part for part in self.along))


class FreeBody:
    """The forces on one rigid body. Each method gives an expression that is zero at rest."""

    def __init__(self, *forces: Force) -> None:
        self.forces = forces

    def sum_x(self) -> sp.Expr:
        return sp.Add(*(force.vector.x for force in self.forces))

    def sum_y(self) -> sp.Expr:
        return sp.Add(*(force.vector.y for force in self.forces))

    def moment(self, about: Vector) -> sp.Expr:
        return sp.Add(*(f.size * shortest((f.at - about).cross(f.along)) for f in self.forces))

    def work(self, velocity: Vector) -> sp.Expr:
        """The rate of work of the forces as the body slides."""
        return sp.Add(*(f.size * shortest(f.along.dot(velocity)) for f in self.forces))


def _edges(corners: tuple[Vector, ...]) -> Iterator[tuple[Vector, Vector]]:
    return zip(corners, (*corners[1:], corners[0]), strict=True)
