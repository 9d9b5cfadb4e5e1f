"""What has been released keeps working. A line may be added to the list; none may change."""

import dataclasses
import inspect
import os
from importlib import import_module, resources

import typer
from support import DATA, FOR_THE_ENGINE, python

import derivant
from derivant.auditing.finding import Document
from derivant.cli.app import app

MODELS = ("classical", "inclined_wall", "line_load", "seismic_passive", "strip_load")
MODULES = ["derivant", *(f"derivant.{name}" for name in ("deriving", "auditing", "teaching"))]
MODULES += [f"derivant.generated.{name}" for name in MODELS]


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def described(name, thing):
    if inspect.isfunction(thing):
        yield name + signature(thing)
    elif inspect.isclass(thing) and thing.__module__.startswith("derivant"):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        yield from (f"{name}.{field.name}" for field in fields if not field.name.startswith("_"))
        yield name + (signature(thing.__init__) if "__init__" in vars(thing) and not fields else "")
        for member, value in inspect.getmembers(thing, inspect.isfunction):
            is_own = value.__module__.startswith("derivant") and not member.startswith("_")
            if is_own and member not in FOR_THE_ENGINE:
                yield from described(f"{name}.{member}", value)
    else:
        yield name


def surface():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    yield from described("document", Document)
    yield from (f"verdict {verdict}" for verdict in derivant.Verdict)
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            choices = "|".join(getattr(parameter.type, "choices", ()))
            yield from (f"derivant {name} {flag} {choices}".strip() for flag in parameter.opts)
        yield f"derivant {name}"


def test_it_is_as_listed():
    assert sorted(surface()) == (DATA / "public_surface.txt").read_text("utf-8").splitlines()


def test_the_package_ships_its_types_and_its_schema():
    assert all(
        resources.files("derivant").joinpath(n).is_file()
        for n in ("py.typed", "report.schema.json")
    )


def test_the_json_is_the_same_whatever_the_hash_seed():
    def printed(seed, *arguments):
        done = python(
            "-m",
            "derivant",
            *arguments,
            "--format",
            "json",
            env={**os.environ, "PYTHONHASHSEED": seed},
        )
        assert done.stdout.startswith("{"), done.stderr
        return done.stdout

    claim = (
        "check",
        r"x + y = \frac{u}{v} + b",
        "--given",
        "ux + vy = ab",
        "--given",
        "x^2 = v + a",
    )
    for arguments in (("audit", "inclined-surcharge", "--time-limit", "300"), claim):
        assert printed("1", *arguments) == printed("2", *arguments)
