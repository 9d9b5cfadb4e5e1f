"""Lets an object show itself typeset in Jupyter."""

from importlib import import_module

_WRITER = "derivant.teaching.jupyter"  # Loaded by name, as it stands above those that it shows.


class Typeset:
    def _repr_html_(self) -> str:
        return str(import_module(_WRITER).html_of(self))

    def _repr_markdown_(self) -> str:
        return str(import_module(_WRITER).markdown_of(self))
