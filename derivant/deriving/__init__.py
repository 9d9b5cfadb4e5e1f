"""Everything that a derivation script needs."""

from derivant.checking.functions import Exprel, Sinc
from derivant.checking.setting import deg
from derivant.deriving.derivation import Derivation
from derivant.deriving.forms import Form
from derivant.deriving.model import Model, Property, changed, computed
from derivant.deriving.statics import Force, FreeBody, Vector, area, centroid, direction
from derivant.deriving.step import Step

__all__ = [
    "Derivation",
    "Exprel",
    "Force",
    "Form",
    "FreeBody",
    "Model",
    "Property",
    "Sinc",
    "Step",
    "Vector",
    "area",
    "centroid",
    "changed",
    "computed",
    "deg",
    "direction",
]
