"""The player on plain web pages: one self-contained file, or a site that shares its assets."""

from __future__ import annotations

import shutil
from base64 import b64encode
from html import escape
from pathlib import Path

from ipmviz.figures import theme
from ipmviz.figures.scene import Scene
from ipmviz.player import bundle
from ipmviz.player.payload import pack


def html(scene: Scene) -> str:
    """A page that plays the scene with no server and no network."""
    title = escape(scene.title or "ipmviz")
    light, dark = (
        f"background: {theme.colour('page', dark=dark)}; color: {theme.colour('ink', dark=dark)}"
        for dark in (False, True)
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
body {{ margin: 0; padding: 12px 16px; font-family: system-ui, sans-serif; {light} }}
@media (prefers-color-scheme: dark) {{ body {{ {dark} }} }}
h1 {{ margin: 0 0 8px; font-size: 17px; line-height: 24px; font-weight: 600 }}
{bundle.style()}</style>
</head>
<body>
<main>
<h1>{title}</h1>
{embed(scene, height="max(440px, 100vh - 56px)", focus=True)}
</main>
<script>{bundle.plotly_file().read_text(encoding="utf-8")}</script>
<script>{_starter()}</script>
</body>
</html>
"""


def embed(scene: Scene, *, height: int | str | None = None, focus: bool = False) -> str:
    """The markup of one player, for a page that has `head` in it. A height is pixels or CSS."""
    data = b64encode(pack(scene, height=height, focus=focus)).decode()
    return f'<div data-ipmviz-scene><script type="application/octet-stream">{data}</script></div>'


def write_assets(folder: Path) -> None:
    """Write the three files that all players of a site share."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "player.js").write_text(_starter(), encoding="utf-8")
    (folder / "player.css").write_text(bundle.style(), encoding="utf-8")
    shutil.copyfile(bundle.plotly_file(), folder / "plotly.min.js")


def head(prefix: str) -> str:
    """The tags that load what `write_assets` wrote; `prefix` is that folder's URL."""
    folder = escape(prefix.rstrip("/") or ".")
    return (
        f'<link rel="stylesheet" href="{folder}/player.css">\n'
        f'<script defer src="{folder}/plotly.min.js"></script>\n'
        f'<script defer src="{folder}/player.js"></script>'
    )


def _starter() -> str:
    return f"{bundle.script('standalone')}.mountAll();\n"
