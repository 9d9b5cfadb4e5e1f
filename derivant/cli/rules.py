"""`derivant rules`."""

import textwrap
from typing import Annotated

import typer

_WIDTH = 100


def rules(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[RULE]", help="The rule to explain. With none, list all."),
    ] = None,
) -> None:
    """List the rules that find errors in a document, or explain one."""
    from derivant.auditing.rules import RULES, rule_named

    if name is None:
        width = max(len(rule.name) for rule in RULES) + 2
        for rule in sorted(RULES, key=lambda rule: rule.name):
            start = rule.name.ljust(width)
            print(
                textwrap.fill(
                    rule.summary, _WIDTH, initial_indent=start, subsequent_indent=" " * width
                )
            )
        return
    rule = rule_named(name)
    parts = (
        textwrap.fill(f"{rule.name}: {rule.summary}", _WIDTH),
        textwrap.fill(rule.reason, _WIDTH),
        "Wrong:",
        textwrap.indent(rule.wrong.strip(), "    "),
        "Right:",
        textwrap.indent(rule.right.strip(), "    "),
        f"To silence it at one equation, put `derivant: ignore {rule.name}` in a comment before it.",
    )
    print("\n\n".join(parts))
