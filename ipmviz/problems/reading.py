"""The three doors for input: typed text, an uploaded file, and a path or gallery id."""

import gzip
import os
from pathlib import Path

from ipmviz.problems import gallery
from ipmviz.problems.errors import InputError
from ipmviz.problems.language.meaning import reading_of
from ipmviz.problems.model import Problem


def parse(text: str, *, relax: bool = False) -> Problem:
    return reading_of(text, relax=relax).problem()


def read(data: bytes, filename: str, *, relax: bool = False) -> Problem:
    from ipmviz.problems.readers.highs import read_with_highs

    text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode()
    name = filename.lower().removesuffix(".gz")
    if name.endswith(".dat-s"):
        from ipmviz.problems.convex.sdpa import read_sdpa

        return read_sdpa(text)
    if name.endswith((".mps", ".qps", ".lp")):
        return read_with_highs(text, ".lp" if name.endswith(".lp") else ".mps")
    return parse(text, relax=relax)


def editable_text(data: bytes, filename: str) -> str | None:
    return data.decode() if filename.lower().endswith(".txt") else None


def load(path_or_gallery_id: str | os.PathLike[str], *, relax: bool = False) -> Problem:
    path = Path(path_or_gallery_id)
    if path.is_file():
        return read(path.read_bytes(), path.name, relax=relax)
    if str(path) in gallery.ids():
        return gallery.entry(str(path)).problem()
    raise InputError(f"{path} is neither a file nor a gallery problem.")
