"""Writes the small .xlsb files that tests need, as nothing but Excel can. Record layouts follow [MS-XLSB]."""

from struct import pack
from zipfile import ZipFile

from tests.support.sheets import Formatted

_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _record(kind, data=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(data)) + data


def _text(text):
    units = text.encode("utf-16-le")
    return pack("<I", len(units) // 2) + units


def _links(*links):
    items = (f'<Relationship Id="r{n}" Type="{_KINDS}/{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(links))
    namespace = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{"".join(items)}</Relationships>'


def _cell(column, value, strings, formats):
    style = 0
    if isinstance(value, Formatted):
        value, style = value.value, formats.setdefault(value.number_format, len(formats) + 1)
    start = pack("<II", column, style)
    if value == "#REF!":
        return _record(3, start + b"\x17")
    if isinstance(value, str):
        return _record(7, start + pack("<I", strings.setdefault(value, len(strings))))
    if isinstance(value, int):
        return _record(2, start + pack("<i", value << 2 | 2))
    if value < 10 and value * 2 % 1 == 0:
        return _record(2, start + pack("<i", int(value * 100) << 2 | 3))
    if value * 2 % 1 == 0:
        return _record(2, start + pack("<d", value)[4:])
    return _record(5, start + pack("<d", value))


def save_xlsb(sheets, path, merges=None):
    """`merges` has each sheet's ranges as first and last row, then first and last column, from 0."""
    strings, formats, parts = {}, {}, {}
    for number, (title, rows) in enumerate(sheets.items()):
        data = _record(129) + _record(148, pack("<4I", 0, len(rows), 0, 20)) + _record(145)
        for index, row in enumerate(rows):
            data += _record(0, pack("<IIH3xI", index, 0, 300, 0))
            data += b"".join(_cell(n, value, strings, formats) for n, value in enumerate(row) if value is not None)
        ranges = b"".join(_record(176, pack("<4I", *cells)) for cells in (merges or {}).get(title, ()))
        parts[f"xl/worksheets/sheet{number}.bin"] = (
            data + _record(146) + _record(177, bytes(4)) + ranges + _record(178) + _record(130)
        )
    listed = (_record(156, pack("<II", 0, n + 1) + _text(f"r{n}") + _text(title)) for n, title in enumerate(sheets))
    parts["xl/workbook.bin"] = (
        _record(131) + _record(143) + b"".join(listed) + _record(144) + _record(157, bytes(26)) + _record(132)
    )
    items = b"".join(_record(19, b"\0" + _text(text)) for text in strings)
    parts["xl/sharedStrings.bin"] = _record(159, pack("<II", len(strings), len(strings))) + items + _record(160)
    own = b"".join(_record(44, pack("<H", 163 + n) + _text(pattern)) for pattern, n in formats.items())
    styles = b"".join(_record(47, pack("<HH12x", 0, n and 163 + n)) for n in range(len(formats) + 1))
    parts["xl/styles.bin"] = b"".join(
        [
            _record(278) + _record(615, pack("<I", len(formats))) + own + _record(616),
            _record(617, pack("<I", len(formats) + 1)) + styles + _record(618) + _record(279),
        ]
    )
    worksheets = (("worksheet", f"worksheets/sheet{n}.bin") for n in range(len(sheets)))
    parts["xl/_rels/workbook.bin.rels"] = _links(
        *worksheets, ("sharedStrings", "sharedStrings.bin"), ("styles", "styles.bin")
    )
    parts["_rels/.rels"] = _links(("officeDocument", "xl/workbook.bin"))
    parts["[Content_Types].xml"] = (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>'
    )
    with ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
