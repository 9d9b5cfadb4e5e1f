"""The `derivant` command."""

from derivant.cli.app import main

__all__ = ["main"]
