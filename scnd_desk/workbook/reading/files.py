"""From a file's bytes to its sheets. The content tells the file's type, whatever its name says."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from scnd_desk.model.problem import Problem, WorkbookError
from scnd_desk.workbook.reading import limits
from scnd_desk.workbook.reading.file_types.book import Book
from scnd_desk.workbook.reading.file_types.ods import OdsBook
from scnd_desk.workbook.reading.file_types.package import Package
from scnd_desk.workbook.reading.file_types.xlsb import XlsbBook
from scnd_desk.workbook.reading.file_types.xlsx import XlsxBook
from scnd_desk.workbook.reading.limits import FileRefusal

FileKind = Literal["xlsx", "xls", "xlsb", "ods"]

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
# What the zip, XML and record readers raise on bytes that are not as their format says.
_DAMAGE = (
    BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ExpatError,
    struct.error,
    LookupError,
    ValueError,
    TypeError,
    OverflowError,
    AssertionError,
    NotImplementedError,
)


@contextmanager
def refusing(name: str) -> Iterator[None]:
    """Turn the refusal of a file into a `WorkbookError` that names it."""
    try:
        yield
    except FileRefusal as refusal:
        raise WorkbookError([Problem(message=f"{name} {refusal.fault}", cure=refusal.cure)]) from refusal


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise limits.damaged() from error


def read_content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FileRefusal("is a folder, not a workbook.", "Choose the workbook inside it.")
        with path.open("rb") as stream:
            limits.check_limit(path.stat().st_size, limits.FILE_BYTES, "bytes")
            content = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError as error:
        raise FileRefusal("was not found.", f"Check that it is in {path.parent}.") from error
    except OSError as error:
        cure = "Check that you may read it, and that no other program is still saving it."
        raise FileRefusal(f"cannot be opened: {error.strerror or error}.", cure) from error
    if path.name.startswith("~$") and len(content) < 1000:
        raise FileRefusal("is Excel's lock file, not a workbook.", f"Open {path.name[2:]} instead.")
    return content


def open_book(content: bytes) -> Book:
    kind, package, main_part = _identify(content)
    if package is None:
        from scnd_desk.workbook.reading.file_types.xls import XlsBook

        return XlsBook(content)
    if kind == "ods":
        return OdsBook(package)
    return XlsbBook(package, main_part) if kind == "xlsb" else XlsxBook(package, main_part)


def file_kind(content: bytes, name: str) -> FileKind:
    with refusing(name), refusing_damage():
        return _identify(content)[0]


def _identify(content: bytes) -> tuple[FileKind, Package | None, str]:
    if not content:
        raise FileRefusal("is empty.", "Save it again from Excel, or copy it again.")
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise limits.encrypted()
        return "xls", None, ""
    if not content.startswith(b"PK"):
        raise limits.not_a_workbook()
    package = Package(content)
    if "mimetype" in package and b"opendocument.spreadsheet" in next(package.chunks("mimetype"), b""):
        return "ods", package, ""
    main_part = package.related("", "officeDocument") or "xl/workbook.xml"
    if main_part in package and main_part.lower().endswith(".bin"):
        return "xlsb", package, main_part
    if main_part in package and package.elements(main_part, "workbook"):
        return "xlsx", package, main_part
    raise limits.not_a_workbook()
