"""Finds the built-in papers and models by name, and loads the user's own scripts."""

import difflib
import importlib
import importlib.util
import pkgutil
import runpy
import traceback
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from derivant.errors import DerivantError, InputError

T = TypeVar("T")

PAPERS = "derivant.derivations.papers"
MODELS = "derivant.derivations.models"
GENERATED = "derivant.generated"


def names(package: str) -> list[str]:
    """The modules of a built-in package, none of them loaded."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return sorted(module.name for module in found if not module.name.startswith(("_", "test_")))


def paper_ids() -> list[str]:
    return [name.replace("_", "-") for name in names(PAPERS)]


def paper_titles() -> dict[str, str]:
    """Each paper's id, and its package's docstring. No derivation is run."""
    return {
        id: (importlib.import_module(f"{PAPERS}.{name}").__doc__ or "").strip().removesuffix(".")
        for id, name in zip(paper_ids(), names(PAPERS), strict=True)
    }


def generated_folder() -> Path:
    """The folder of built-in modules, found without running any code in it."""
    spec = importlib.util.find_spec(GENERATED)
    assert spec is not None and spec.submodule_search_locations is not None
    return Path(next(iter(spec.submodule_search_locations))).resolve()


def built_in(module: str, kind: type[T]) -> T:
    return _of_kind(vars(importlib.import_module(module)), kind, module)


def from_script(path: Path, kind: type[T]) -> T:
    """Run a script that the user has named, and take the object that it builds."""
    if not path.is_file():
        raise InputError(f"cannot read {path}: no such file")
    try:
        namespace = runpy.run_path(str(path))
    except Exception as error:
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename == str(path)
        ]
        line = frames[-1].lineno if frames else getattr(error, "lineno", None)
        cause = (
            str(error) if isinstance(error, DerivantError) else f"{type(error).__name__}: {error}"
        )
        raise InputError(f"{path}:{line}: {cause}") from error
    return _of_kind(namespace, kind, str(path))


def not_among(what: str, name: str, known: Iterable[str]) -> InputError:
    listed = list(known)
    near = difflib.get_close_matches(name, listed, n=1)
    hint = f"did you mean {near[0]}?" if near else f"choose from {', '.join(listed)}"
    return InputError(f"there is no {what} {name!r}; {hint}")


def _of_kind(namespace: Mapping[str, Any], kind: type[T], source: str) -> T:
    found = [value for value in namespace.values() if isinstance(value, kind)]
    if not found:
        raise InputError(f"{source} builds no {kind.__name__}")
    return found[-1]
