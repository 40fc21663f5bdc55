"""The sheets of an XLSX workbook. Formulas are never evaluated: their saved values are used."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from ipmviz.problems import limits
from ipmviz.problems.errors import InputError
from ipmviz.problems.readers.cells import Sheet

_MOST_PARTS = 500
_MOST_SHEETS = 20


def sheets_of_workbook(data: bytes) -> dict[str, Sheet]:
    """The visible sheets by name."""
    try:
        _require_small_workbook(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not used
            return _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise
        raise InputError("This workbook is damaged. Save it again as .xlsx or .csv.") from error


def _require_small_workbook(data: bytes) -> None:
    """zipfile never yields more than a part declares, so the declared sizes are a true bound."""
    if data.count(b"PK\x01\x02") > _MOST_PARTS:
        raise InputError(f"This workbook has more than {_MOST_PARTS} parts, the limit.")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError(
                "This is a zip archive or a document, not an Excel workbook. Upload the model "
                "itself, as .xlsx, .csv or plain text."
            )
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        size = sum(part.file_size for part in parts)
        everything = sum(part.file_size for part in archive.infolist())
        if size > limits.WORKBOOK_BYTES or everything > limits.FILE_BYTES:
            limit = limits.WORKBOOK_BYTES // 10**6
            raise InputError(f"The workbook is too large when unpacked: the limit is {limit} MB.")
        if any(part.compress_type > zipfile.ZIP_DEFLATED for part in archive.infolist()):
            raise InputError("This workbook is packed in a way that Excel does not use.")
        for part in parts:
            with archive.open(part) as stream:
                if b"<!ENTITY" in stream.read(part.file_size).replace(b"\0", b""):
                    raise InputError("This workbook defines XML entities, which are not read.")


def _sheets(data: bytes) -> dict[str, Sheet]:
    from openpyxl import load_workbook

    def opened(data_only: bool) -> Any:
        book = load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )
        return closing(book)

    sheets, cells = {}, 0
    with opened(True) as values, opened(False) as formulas:
        for sheet in values.worksheets[:_MOST_SHEETS]:
            if sheet.sheet_state == "visible":
                sheets[sheet.title] = found = Sheet(
                    _rows(sheet, formulas[sheet.title]), decimal_mark=""
                )
                cells += (found.width + 1) * len(found.rows)
                limits.require_at_most(cells, limits.TABLE_CELLS, "cells")
    return sheets


def _rows(values: Any, formulas: Any) -> Iterator[list[Any]]:
    """A formula with no saved value comes through as text, so that it is not taken for 0."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # the declared size is often wrong
    for saved, typed in zip(values.values, formulas.values, strict=True):
        yield [b if a is None else a for a, b in zip(saved, typed, strict=True)]
