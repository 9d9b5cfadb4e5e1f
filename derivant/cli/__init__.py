"""The `derivant` command."""

import sys

_INTERRUPTED = 130


def main() -> None:
    try:  # Ctrl-C may come while the commands are still being imported.
        from derivant.cli.app import run

        run()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
