"""Integer variables: refused, unless the user asks for the relaxation."""

from collections.abc import Sequence

from ipmviz.problems.errors import InputError, Place
from ipmviz.problems.wording import listed


class IntegerError(InputError):
    """The model has integer variables. Reading it again with `relax=True` succeeds."""


def relaxation_notes(names: Sequence[str], relax: bool, place: Place | None = None) -> list[str]:
    """What to tell the user about the integer variables `names`; raises unless `relax`."""
    if not names:
        return []
    if relax:
        return [f"This is the relaxation: {listed(names)} may take fractional values."]
    raise IntegerError(
        f"{listed(names)} must be integer, and interior-point methods solve continuous problems. "
        "The relaxation, which allows fractions, can be shown instead "
        "(--relax on the command line, relax=True in Python).",
        place,
    )
