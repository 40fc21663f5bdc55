"""An experiment as the query of a link: `?v=1&e=…&step=3&views=…&layers=…`.

`e` is the experiment's JSON, compressed. The view stands beside it in the clear, so that the
browser can keep it up to date while the user steps, with no word to the server.
"""

from __future__ import annotations

import zlib
from base64 import b64decode, urlsafe_b64encode
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

from ipmviz.classroom import saving
from ipmviz.classroom.experiment import Experiment, View
from ipmviz.problems.errors import InputError

LINK_CHARACTERS = 30_000  # the server reads 64 KB of request head, cookies included
UNPACKED_BYTES = 1_000_000  # models compress about tenfold; only a bomb comes near this
QR_BYTES = 2953  # all that the largest QR code holds
QR_EASY_BYTES = 1000  # past this its squares are too fine for the back of a room

DAMAGED = "This link is damaged, or was cut short when it was copied."


class TooLarge(InputError):
    """The experiment does not fit. It still fits in a file."""


def query_of(experiment: Experiment) -> dict[str, str]:
    source = experiment.source
    too_large = TooLarge("This problem is too large for a link. Save the experiment as a file.")
    if len(source.upload.data if source.upload else source.text) > UNPACKED_BYTES:
        raise too_large
    data = saving.dumped(saving.record_of(experiment))
    token = urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")
    if len(data) > UNPACKED_BYTES or len(token) > LINK_CHARACTERS:
        raise too_large
    return {"v": str(saving.VERSION), "e": token, **_view_query(experiment.view)}


def link_to(experiment: Experiment, address: str = "") -> str:
    """The link to the app at `address`; by default, one that is relative to its playground."""
    return f"{address}?{urlencode(query_of(experiment), safe=',')}"


def from_query(query: Mapping[str, str]) -> Experiment:
    version, token = query.get("v", ""), query.get("e", "")
    saving.require_version(int(version) if _is_count(version) else None)
    if len(token) > LINK_CHARACTERS:
        raise InputError(f"This link is too long: over {LINK_CHARACTERS:,} characters.")
    experiment = saving.experiment_of(saving.loaded(_unpacked(token)))
    return replace(experiment, view=view_in(query))


def from_link(link: str) -> Experiment:
    return from_query(query_in(link))


def query_in(link: str) -> dict[str, str]:
    if len(link) > 2 * LINK_CHARACTERS:
        raise InputError(f"This link is too long: over {LINK_CHARACTERS:,} characters.")
    query = link.partition("#")[0].partition("?")[2]
    return dict(parse_qsl(query, keep_blank_values=True))


def view_in(query: Mapping[str, str]) -> View:
    record: saving.Record = {}
    if step := query.get("step"):
        record["step"] = int(step) if step == "-1" or _is_count(step) else step
    for name in ("views", "layers"):
        if name in query:
            record[name] = [word for word in query[name].split(",") if word]
    for name in ("follow", "scaled"):
        if name in query:
            record[name] = query[name] == "1"
    return saving.view_of(record)


def qr_code(link: str) -> str:
    """The link as a QR code, in a data URI of an SVG: black on white, as cameras like it."""
    import segno

    if len(link.encode()) > QR_BYTES:
        raise TooLarge(
            f"This link has {len(link):,} characters, and a QR code holds {QR_BYTES:,}. "
            "Send the link itself, or the saved file."
        )
    code = segno.make_qr(link, error="l")
    return code.svg_data_uri(omitsize=True, light="#fff", border=4)


def _view_query(view: View) -> dict[str, str]:
    return {
        name: ",".join(value) if isinstance(value, tuple) else str(int(value))
        for name, value in vars(view).items()
        if value is not None
    }


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) < 10


def _unpacked(token: str) -> str:
    stream = zlib.decompressobj()
    try:
        packed = b64decode(token + "=" * (-len(token) % 4), altchars=b"-_", validate=True)
        data = stream.decompress(packed, UNPACKED_BYTES + 1)
        text = data.decode() if len(data) <= UNPACKED_BYTES else None
    except (ValueError, zlib.error):
        raise InputError(DAMAGED) from None
    if text is None:
        raise InputError(f"This link unpacks to more than {UNPACKED_BYTES:,} bytes, the limit.")
    if not stream.eof or stream.unused_data:
        raise InputError(DAMAGED)
    return text
