"""Why an expression has no value at a point."""

TOO_LARGE = "a number in it is too large to compute"


class Undefined(ArithmeticError):
    """The expression has no real value that can be trusted at this point."""


class DividesByZero(Undefined):
    """A denominator is exactly zero at this point."""


class OutOfReach(Undefined):
    """The value is too large to compute, or needs a function that is not known."""


class PastALimit(OutOfReach):
    """A number is too large, or a sum too long."""


class Diverges(Undefined):
    """A series, an integral or a limit does not settle at this point."""


class Inaccurate(Diverges):
    """An integral did not settle even on the finest rule, which is slow to find out."""
