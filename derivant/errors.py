"""The errors that Derivant raises on purpose. Each message is one line and names its cause."""


class DerivantError(Exception):
    """The base of every error in this module."""


class InputError(DerivantError, ValueError):
    """A file, name or argument that cannot be used."""


class DerivationError(DerivantError):
    """A step of a script that cannot be computed, or that fails its check."""


class FailedTest(DerivantError):
    """Generated code that fails one of its tests, and so is not written."""

    def __init__(self, message: str, function: str = "") -> None:
        super().__init__(message)
        self.function = function
