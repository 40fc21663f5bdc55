"""Bytes to text: gzip, byte-order marks, UTF-16 and Windows-1252. The one place that does it."""

import codecs
import zlib
from typing import NamedTuple

from ipmviz.problems import limits
from ipmviz.problems.errors import InputError, Place
from ipmviz.problems.language.source import with_plain_line_ends

_GZIP = b"\x1f\x8b"
_MOST_GZIP_MEMBERS = 50  # `cat a.gz b.gz` is legal, but each member costs a copy of the rest
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WINDOWS_1252 = {0xDC00 + k: bytes([k]).decode("cp1252", "replace") for k in range(128, 256)}
_NOT_TEXT = {
    b"%PDF": "This is a PDF. Copy the problem from it and paste it as text.",
    b"{\\rtf": "This is rich text (RTF). Save it as plain text.",
    b"\xd0\xcf\x11\xe0": "This is an old or encrypted Office file. Save it as .xlsx, .csv or .txt.",
    b"\x89PNG": "This is a picture. Type the problem as text.",
    b"\xff\xd8\xff": "This is a picture. Type the problem as text.",
    b"BZh9": "This file is packed with bzip2. Unpack it, or pack it with gzip.",
    b"\xfd7zXZ": "This file is packed with xz. Unpack it, or pack it with gzip.",
    _GZIP: "This file is packed twice. Unpack it first.",
}


class Decoded(NamedTuple):
    text: str  # with "\n" between lines
    notes: tuple[str, ...] = ()


def unpacked(data: bytes) -> bytes:
    """The content of a gzip, whatever the file is called; any other bytes as they are."""
    require_small_file(len(data))
    if not data.startswith(_GZIP):
        return data
    content = b""
    for _ in range(_MOST_GZIP_MEMBERS):
        stream = zlib.decompressobj(wbits=31)
        try:
            content += stream.decompress(data, limits.FILE_BYTES + 1 - len(content))
        except zlib.error:
            raise InputError("This gzip file is damaged.") from None
        require_small_file(len(content), " when unpacked")
        if not stream.eof:
            raise InputError("This gzip file is cut short. Download or pack it again.")
        data = stream.unused_data
        if not data.startswith(_GZIP):
            return content
    raise InputError(f"This gzip file has more than {_MOST_GZIP_MEMBERS} parts, the limit.")


def require_small_file(size: int, when: str = "") -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file is too large{when}: the limit is {limits.FILE_BYTES // 10**6} MB."
        )


def decoded(data: bytes) -> Decoded:
    for signature, cause in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(cause)
    text, notes = _text_of(data)
    text = with_plain_line_ends(text).rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("This is not a text file: it has zero bytes in it.")
    limits.require_at_most(text.count("\n"), limits.FILE_LINES, "lines")
    return Decoded(text, notes)


def _text_of(data: bytes) -> Decoded:
    encoding = _marked_encoding(data)
    try:
        return Decoded(data.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding:
            name = encoding.upper().removesuffix("-SIG")
            place = Place(data.count(b"\n", 0, error.start) + 1)
            raise InputError(f"The file is {name} text, but is damaged here.", place) from None
    note = "The file is not UTF-8, so it was read as Windows-1252. Check any accented names."
    # Byte by byte, so that one stray byte does not spoil a file that is otherwise UTF-8.
    return Decoded(data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252), (note,))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Mostly-ASCII text in UTF-16 has a zero in every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None
