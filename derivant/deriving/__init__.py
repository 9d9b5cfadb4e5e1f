"""Everything that a derivation script needs."""

from derivant.checking.setting import deg
from derivant.deriving.derivation import Derivation
from derivant.deriving.model import Model, Property, changed
from derivant.deriving.statics import Force, FreeBody, Vector, area, centroid, direction
from derivant.deriving.step import Step

__all__ = [
    "Derivation",
    "Force",
    "FreeBody",
    "Model",
    "Property",
    "Step",
    "Vector",
    "area",
    "centroid",
    "changed",
    "deg",
    "direction",
]
