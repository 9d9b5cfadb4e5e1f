"""What the figures of all the plane wedges share."""

from sympy import Expr, pi

from derivant.deriving import Force, FreeBody, Vector, direction
from derivant.teaching import Sketch

ATAN2 = "The function atan2 gives the angle whose tangent is its first number over its second."


def ground_and_wall(sketch: Sketch, A: Vector, B: Vector, C: Vector, slope: Expr) -> Vector:
    """The wedge ABC against the wall AB. Returns the end of the ground, a little past C."""
    beyond: Vector = C + direction(slope) * (A - B).y / 6
    sketch.support(B, A)
    sketch.region(A, B, C)
    sketch.line(C, beyond)
    return beyond


def friction(sketch: Sketch, force: Force, normal: Expr, turn: Expr, name: Expr) -> None:
    """A force on a face, turned from the normal that points into the body."""
    sketch.force(force)
    sketch.angle(force.at, normal + pi, normal + pi + turn, name, radius=36)


def force_polygon(sketch: Sketch, body: FreeBody) -> None:
    """The loads, and then the two forces that hold them, which come first in the body."""
    thrust, reaction, *loads = body.forces
    sketch.force_polygon(FreeBody(*loads, reaction, thrust))
