"""The command line. Exit codes: 0 for an answer, 1 for a run without one, 2 for refused input."""

from __future__ import annotations

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from ipmviz.cli.arguments import parse_arguments
from ipmviz.problems.errors import InputError

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # not every console has Greek letters
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        code = _run(arguments)
        sys.stdout.flush()
        return code
    except InputError as error:
        print(f"ipmviz: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(arguments: Namespace) -> int:
    """Import only what the command needs: the app's server can listen before NumPy has loaded."""
    if arguments.command == "app":
        from ipmviz.ui.launcher import launch

        if arguments.lessons is not None:
            from ipmviz.course.folders import use_folder

            use_folder(arguments.lessons)
        launch(arguments.port, arguments.host, not arguments.no_browser)
        return 0
    from ipmviz.cli import commands

    return int(getattr(commands, arguments.command)(arguments))
