"""Why a piece of LaTeX was not read."""


class NotRead(Exception):
    """`position` is an index into the text that was being read."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(cause)
        self.position = position


class Malformed(NotRead):
    """The text is not a well-formed formula."""


class BeyondReader(NotRead):
    """The text may be sound, but it is past a limit or in a notation that is not known."""
