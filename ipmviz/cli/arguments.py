"""The commands and their options."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from ipmviz.cli import commands
from ipmviz.methods.method import DEFAULT_TOLERANCE, Request
from ipmviz.problems.errors import InputError

LISTS = ("--start", "--dual-start")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    words = list(argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "app")
    # argparse would take the list "-1,2" for an option.
    for k in reversed(range(len(words) - 1)):
        if words[k] in LISTS and not words[k + 1].startswith("--"):
            words[k : k + 2] = [f"{words[k]}={words[k + 1]}"]
    return _parser().parse_args(words)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="ipmviz", description="A laboratory for interior-point methods.")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[[argparse.Namespace], int], json: bool) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            run.__name__, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        if json:
            sub.add_argument("--json", action="store_true", help="print strict JSON")
        return sub

    app = command(commands.app, json=False)
    app.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    app.add_argument("--host", default="localhost", help="0.0.0.0 lets a class connect")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    solve = command(commands.solve, json=True)
    _add_run_options(solve)
    solve.add_argument("--trace", action="store_true", help="print every step too")

    export = command(commands.export, json=False)
    _add_run_options(export)
    export.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help=".html, .csv, .tex or .json",
    )

    command(commands.methods, json=True)
    command(commands.gallery, json=True)
    reproduce = command(commands.reproduce, json=True)
    reproduce.add_argument(
        "--cosmesis", type=Path, metavar="CSV", help="the censored data of Ng 1998, §3.5"
    )
    return parser


def _add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a file, or an id from `ipmviz gallery`")
    add("--method", metavar="ID", help="an id from `ipmviz methods`")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="set a parameter")
    add("--start", metavar="V1,V2,...", help="a value for each of the problem's variables")
    add("--dual-start", metavar="Y1,Y2,...", help="a value for each row of the standard form")
    add("--tol", default=DEFAULT_TOLERANCE, metavar="T", help="default: %(default)g")
    add("--max-iter", metavar="N", help="default: the method's own limit")
    add("--time-limit", default=Request.time_limit, metavar="SECONDS", help="default: %(default)g")
    add("--relax", action="store_true", help="treat integer variables as continuous")
