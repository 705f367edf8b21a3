"""One worksheet's XML.

Spreadsheet programs write cells in a few fixed shapes, which one pattern picks out several times faster than an XML
parser can. A sheet with any cell in another shape is read again by the parser, so the pattern never has to guess.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from functools import cache
from html import unescape
from itertools import chain, compress

import numpy as np

from scnd_desk.workbook.reading import limits
from scnd_desk.workbook.reading.cells import (
    BLANK,
    DATE,
    DAYS_TO_1904,
    DURATION,
    EPOCH,
    PLAIN,
    CellError,
    Indices,
    Sheet,
    SheetBuilder,
    Tally,
    column_letters,
    column_number,
)
from scnd_desk.workbook.reading.package import LONGEST_TOKEN, Attributes, TextBuffer, is_true, local, parse_xml

_CELL = re.compile(
    rb'<c r="([A-Z]++)([0-9]++)"([^>/]*+)'
    rb"(?:/>|>(?:<(f)(?:[^>/]*+/>|[^>]*+>[^<]*+</f>))?+(?:<v>|<is><t(?: xml:space=\"preserve\")?>|<v ?/>|)"
    rb"([^<]*+)(?:</v>|</t></is>|)</c>)"
)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*["']([^"']*)""")
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"')
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_ENTITY = re.compile(r"&(?:#(\d+)|#x([0-9a-fA-F]+)|\w+);")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ISO_DURATION = re.compile(r"(-?)P(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?")
_NOT_A_NUMBER = 0  # in place of a format code, for a cell of any other type
_BATCH = 4096


@dataclass(frozen=True, kw_only=True)
class Lookups:
    """What the rest of the workbook says about a sheet's cells."""

    strings: list[str]
    styles: list[int]  # the format code of each
    from_1904: bool
    awaits_calculation: bool


def read_sheet(title: str, chunks: Callable[[], Iterable[bytes]], lookups: Lookups, tally: Tally) -> Sheet:
    before = replace(tally)
    cells = _Cells(SheetBuilder(title, tally), lookups)
    if not _scan(chunks(), cells):
        tally.cells, tally.texts, tally.characters = before.cells, before.texts, before.characters
        cells = _Cells(SheetBuilder(title, tally), lookups)
        _Parser(cells).parse(chunks())
    return cells.finish()


def unescaped(text: str) -> str:
    """Undo the file format's own escapes, such as _x000D_."""
    if "_x" not in text:
        return text
    return (
        _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        .encode("utf-16", "surrogatepass")
        .decode("utf-16", "replace")
    )


def iso_duration(text: str) -> timedelta | None:
    if not (match := _ISO_DURATION.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if match[1] else 1)


class _Cells:
    """Turns batches of cells, as the bytes that the file has, into a sheet."""

    def __init__(self, builder: SheetBuilder, lookups: Lookups) -> None:
        self.builder, self._lookups = builder, lookups
        self._column = cache(lambda letters: column_number(letters.decode()))
        self._kind = cache(self._read_attributes)
        self._number_code = cache(
            lambda attributes: self._kind(attributes)[1] if self._kind(attributes)[0] == "n" else 0
        )
        self._shared = cache(lambda index: builder.code_of(lookups.strings[int(index)]))
        self._zero_formulas: list[Indices] = []
        self._any_calculated = False

    def add(self, batch: list[tuple[bytes, ...]]) -> None:
        """Each cell is its column letters, row, other attributes, a mark if it has a formula, and its content."""
        if not batch:
            return
        count = len(batch)
        letters, rows, attributes, formulas, contents = zip(*batch, strict=True)
        codes = np.fromiter(map(self._number_code, attributes), np.int32, count)
        filled = np.fromiter(map(bool, contents), bool, count)
        computed = np.fromiter(map(bool, formulas), bool, count) if any(formulas) else np.zeros(count, bool)
        numeric = filled & (codes != _NOT_A_NUMBER)
        numbers = np.zeros(count)
        try:
            numbers[numeric] = list(map(float, compress(contents, numeric.tolist())))
        except ValueError:
            numeric[:] = False
        others = ~numeric & (filled | computed)
        codes[~numeric] = BLANK
        if self._lookups.from_1904:
            numbers[codes == DATE] += DAYS_TO_1904
        if others.any():
            chosen = compress(zip(attributes, contents, strict=True), others.tolist())
            numbers[others], codes[others] = zip(*(self._other(*cell) for cell in chosen), strict=True)
        if self._lookups.awaits_calculation and computed.any():
            zero = computed & numeric & (numbers == 0)
            self._any_calculated |= bool((computed & filled & ~zero).any())
            self._zero_formulas.append(len(self.builder) + np.flatnonzero(zero[codes != BLANK]))
        columns = np.fromiter(map(self._column, letters), np.int32, count)
        self.builder.add_many(np.fromiter(map(int, rows), np.int32, count), columns, numbers, codes)

    def merge(self, cells: str) -> None:
        corners = [(int(row), column_number(letters)) for letters, row in _REFERENCE.findall(cells)]
        if len(corners) == 2:
            self.builder.merge(*corners[0], *corners[1])

    def finish(self) -> Sheet:
        # Some libraries store 0 for every formula, and ask Excel to calculate on loading. Those are not free lanes.
        if self._zero_formulas and not self._any_calculated:
            self.builder.recode(np.concatenate(self._zero_formulas), CellError())
        return self.builder.finish()

    def _read_attributes(self, attributes: bytes) -> tuple[str, int]:
        given = dict(_ATTRIBUTE.findall(attributes.decode()))
        style, styles = given.get("s") or "0", self._lookups.styles
        return given.get("t") or "n", styles[int(style)] if style.isdecimal() and int(style) < len(styles) else PLAIN

    def _other(self, attributes: bytes, content: bytes) -> tuple[float, int]:
        kind, style = self._kind(attributes)
        if not content:
            return 0.0, BLANK if kind in ("str", "inlineStr") else self.builder.code_of(CellError())
        if kind == "s":
            return 0.0, self._shared(content)
        text = content.decode()
        if "&" in text:
            text = _ENTITY.sub(_entity, text)
        try:
            if kind == "n":
                return float(text), style
            if kind == "d":
                return _iso_days(text), DURATION if style == DURATION or text[4:5] != "-" else DATE
        except ValueError:
            pass
        value = is_true(text.strip()) if kind == "b" else CellError(text) if kind == "e" else unescaped(text)
        return 0.0, self.builder.code_of(value)


def _entity(match: re.Match[str]) -> str:
    return chr(int(match[1])) if match[1] else chr(int(match[2], 16)) if match[2] else unescape(match[0])


def _iso_days(text: str) -> float:
    span = iso_duration(text)
    if span is None and text[4:5] != "-":
        span = datetime.combine(EPOCH, time.fromisoformat(text), None) - EPOCH
    elif span is None:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        # Excel counts a 29 February 1900 that never was, so its earlier days start one later than the epoch.
        early = datetime(1899, 12, 31) <= moment < datetime(1900, 3, 1)
        span = moment - EPOCH - timedelta(days=early)
    return span / timedelta(days=1)


def _scan(chunks: Iterable[bytes], cells: _Cells) -> bool:
    """Read a sheet by the pattern, or return False on meeting anything that the pattern does not cover."""
    stream, pending = iter(chunks), b""
    while (start := pending.find(b"<sheetData>")) < 0:
        chunk = next(stream, None)
        if chunk is None or len(pending) > LONGEST_TOKEN:
            return False
        pending += chunk
    head, pending = pending[:start], pending[start:]
    if b"<!" in head or re.search(rb"""encoding=["'](?!utf-8)""", head[:100], re.IGNORECASE):
        return False
    while True:
        end = pending.find(b"</sheetData>")
        cut = end if end >= 0 else max(pending.rfind(b"<c "), pending.rfind(b"<row "), 0)
        body, pending = pending[:cut], pending[cut:]
        batch = _CELL.findall(body)
        if len(batch) != body.count(b"<c") or b"<!" in body or b":c>" in body or len(pending) > LONGEST_TOKEN:
            return False
        cells.add(batch)
        if b'hidden="1"' in body or b'hidden="true"' in body:
            cells.builder.hidden_rows.update(map(int, _HIDDEN_ROW.findall(body)))
        if end >= 0:
            _Parser(cells).parse(chain([head + b"<sheetData>" + pending], stream))
            return True
        if (chunk := next(stream, None)) is None:
            return False
        pending += chunk


class _Parser:
    """Reads any well-formed sheet: prefixed, indented, in UTF-16, with rich text or without cell references."""

    def __init__(self, cells: _Cells) -> None:
        self._cells, self._buffer = cells, TextBuffer()
        self._batch: list[tuple[bytes, ...]] = []
        self._row = self._column = 0
        self._attributes = self._formula = b""
        self._in_data = self._phonetic = False
        self._copy_of_text = False  # a <v> came first, which an inline string in the same cell replaces

    def parse(self, chunks: Iterable[bytes]) -> None:
        parse_xml(chunks, self._start, self._end, self._buffer.hear)
        self._cells.add(self._batch)

    def _start(self, tag: str, attributes: Attributes) -> None:
        name = local(tag)
        if not self._in_data:
            self._in_data = name == "sheetData"
            if name == "mergeCell":
                self._cells.merge(attributes.get("ref", ""))
        elif name == "c":
            self._start_cell(attributes)
        elif name in ("v", "t"):
            self._buffer.listening = not self._phonetic
            if name == "t" and self._copy_of_text:
                self._buffer.take()
            self._copy_of_text = name == "v"
        elif name == "f":
            self._formula = b"f"
        elif name == "rPh":
            self._phonetic = True
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if is_true(attributes.get("hidden")):
                self._cells.builder.hidden_rows.add(self._row)

    def _start_cell(self, attributes: Attributes) -> None:
        if "r" not in attributes:
            self._column += 1
        elif match := _REFERENCE.fullmatch(attributes["r"]):
            self._row, self._column = int(match[2]), _column_number(match[1])
        else:
            raise limits.damaged()
        self._attributes = f's="{attributes.get("s", "")}" t="{attributes.get("t", "")}"'.encode()
        self._formula, self._copy_of_text = b"", False

    def _end(self, tag: str) -> None:
        name = local(tag)
        self._buffer.listening = False
        if name == "c" and self._in_data:
            content = self._buffer.take().replace("&", "&amp;").encode()
            if content or self._formula:
                self._batch.append(
                    (_letters(self._column), b"%d" % self._row, self._attributes, self._formula, content)
                )
            if len(self._batch) >= _BATCH or len(content) > _BATCH:
                self._cells.add(self._batch)
                self._batch = []
        elif name == "rPh":
            self._phonetic = False
        elif name == "sheetData":
            self._in_data = False


_column_number = cache(column_number)


@cache
def _letters(column: int) -> bytes:
    if column > limits.LAST_COLUMN:
        raise limits.damaged()
    return column_letters(column).encode()
