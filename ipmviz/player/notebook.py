"""The player in a notebook."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape

from ipmviz.figures.scene import Scene
from ipmviz.player.page import html


@dataclass(frozen=True, repr=False)
class Shown:
    """Plays when it is a cell's value, or is passed to `display`."""

    scene: Scene
    height: int

    def _repr_html_(self) -> str:
        # A frame of its own keeps the notebook's keys and styles apart from the player's, and
        # lets each output play after a reload, whichever other cells have been cleared.
        source = html(self.scene).replace("&", "&amp;").replace("'", "&#39;")
        return (
            f'<iframe title="{escape(self.scene.title or "ipmviz player")}" allow="fullscreen" '
            f"style=\"width: 100%; height: {self.height}px; border: 0\" srcdoc='{source}'></iframe>"
        )

    def __repr__(self) -> str:
        return f"<ipmviz player of {self.scene.steps - 1} steps: a notebook displays it>"


def show(scene: Scene, height: int = 640) -> Shown:
    return Shown(scene, height)
