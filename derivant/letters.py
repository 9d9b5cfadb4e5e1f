"""What a letter customarily stands for: the one table of such conventions.

They are only evidence. Whatever is given about a symbol outweighs its letter, and renaming letters
that are not here changes no verdict. Where order matters, the likeliest letter is first.
"""

from collections.abc import Iterable
from enum import Enum, unique


@unique
class Role(Enum):
    """A customary meaning, with its letters. `name in role` asks about the whole name."""

    WHOLE = "nmkljiNMKℓ"
    """Counts, indices and degrees of polynomials."""
    COUNT = "nNm"
    """The number of terms in a sum that does not say."""
    INDEX = "nkijl"
    """A subscript that picks one of a family."""
    SEQUENCE = "nmkN"
    """A variable that goes to infinity through whole numbers."""
    VARIABLE = "xtzsrθyuτξ"
    """What a function is a function of."""
    COORDINATE = "xyz"
    """As a subscript, a component and no index."""
    TIME = "t"
    """What a dot differentiates along."""
    PRIMED_ALONG = "xtθzsrτξ"
    """What a prime differentiates along."""
    ABSCISSA = "xt"
    """A variable beside which any primed letter is likely to be a derivative."""
    PARAMETER = "tθ"
    """What the points of a curve vary with."""
    INTEGRATED = "xtθ"
    """What an integral runs over, before a substitution."""
    FUNCTION = "yfghuvwzxpqFGψ"
    """A letter whose prime is likely to be a derivative."""
    BY_PARTS = "uvfgy"
    """A function even where it stands bare in an integral."""
    SOLUTION = "yuf"
    """The unknown of a differential equation."""
    DEPENDENT = "uvwxy"
    """A letter that may vary though nothing says so."""
    FIELD = "fghuvwφ𝜑ψΦΨFG"
    """A letter that varies wherever it stands under a derivative beside vectors."""
    COEFFICIENT = "abckmnαβγλμνκηωΩD"
    """A letter that is constant under a derivative or a mean, unless it stands there alone."""
    RANDOM = "XYZUVW"
    MATRIX = "ABCDMPQ"
    ARBITRARY_CONSTANT = "C"
    """What an antiderivative leaves open."""
    COMPLEX = "zwψΨζ"
    CARTESIAN = "zxy"
    """A complex number, and then its real and imaginary parts."""
    IMAGINARY_UNIT = "ij"
    SMALL = "hεδ𝜀Δ"
    """A step or a perturbation."""
    STATE = "PpVvTSsUuHhGgFAρ"
    """A thermodynamic variable."""
    NORMAL = "n"
    """The outward normal of a surface, if it is a vector."""
    OPERATOR = "EPLOV"
    """Before a bracket it may be a mean, a probability, an operator or an order."""
    STEP = "uH"
    IMPULSE = "δ"
    LAPLACE = "sp"
    """The variable of a Laplace transform."""
    ANGULAR_FREQUENCY = "ωkΩ"
    FREQUENCY = "fνξ"
    """The variable of a Fourier transform whose exponent has 2π in it."""

    def __contains__(self, name: str) -> bool:
        return len(name) == 1 and name in self.value

    def begins(self, name: str) -> bool:
        """Whether the name is such a letter, with whatever subscripts and marks."""
        return name[:1] in self

    def among(self, names: Iterable[str]) -> list[str]:
        """Those of the names that are such letters, the likeliest first."""
        present = set(names)
        return [letter for letter in self.value if letter in present]


FIXED_UNIT = {"ħ": "J*s", "k_B": "J/K", "∇": "1/m"}
"""The signs that have one meaning in all of physics."""
_USUAL_UNITS = {
    "s": "t",
    "m": "x y z r L ℓ h H R λ",
    "kg/m^3": "ρ",
    "m/s^2": "g",
    "m/s": "v c u V",
    "kg": "m M",
    "K": "T",
    "Pa": "p P",
    "N": "F",
    "J": "E",
    "1/s": "ω",
    "m^2": "A",
    "m^3/(kg*s^2)": "G",
}
USUAL_UNIT = {name: unit for unit, names in _USUAL_UNITS.items() for name in names.split()}
"""What physics most often measures by a letter, the surest first. Equations must bear it out."""
