"""A sheet's drawing part, which anchors its charts and its picture to cells."""

from __future__ import annotations

from scnd_desk.workbook.writing.charts import chart_markup
from scnd_desk.workbook.writing.markup import PROLOG, Dialect, escape
from scnd_desk.workbook.writing.package import Package
from scnd_desk.workbook.writing.sheet import Area, Picture, PlacedChart, Sheet

_TYPES = "application/vnd.openxmlformats-officedocument"


def add_drawing(package: Package, sheet_part: str, sheet: Sheet, name: str, dialect: Dialect) -> str | None:
    """Add the parts for a sheet's charts and picture, and return the id by which the sheet refers to them."""
    if not sheet.charts and sheet.picture is None:
        return None
    part = package.free_name("xl/drawings/drawing{}.xml")
    anchors = []
    for number, placed in enumerate(sheet.charts, 2):
        chart = package.free_name("xl/charts/chart{}.xml")
        package.add(chart, f"{_TYPES}.drawingml.chart+xml", chart_markup(placed, sheet, name, dialect))
        anchors.append(_chart(placed, number, package.link(part, f"{dialect.relationships}/chart", chart), dialect))
    if sheet.picture is not None:
        image = package.free_name("xl/media/image{}.png")
        package.add(image, "image/png", sheet.picture.png)
        anchors.append(_picture(sheet.picture, package.link(part, f"{dialect.relationships}/image", image)))
    namespaces = f'xmlns:xdr="{dialect.anchors}" xmlns:a="{dialect.drawing}" xmlns:r="{dialect.relationships}"'
    markup = f"{PROLOG}<xdr:wsDr {namespaces}>{''.join(anchors)}</xdr:wsDr>"
    package.add(part, f"{_TYPES}.drawing+xml", markup.encode())
    return package.link(sheet_part, f"{dialect.relationships}/drawing", part)


def _chart(placed: PlacedChart, number: int, link_id: str, dialect: Dialect) -> str:
    return _anchored(
        placed.place,
        '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
        f'<xdr:cNvPr id="{number}" name="Chart {number - 1}" descr="{escape(placed.chart.title)}"/>'
        "<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>"
        '<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
        f'<a:graphic><a:graphicData uri="{dialect.chart}"><c:chart xmlns:c="{dialect.chart}" r:id="{link_id}"/>'
        "</a:graphicData></a:graphic></xdr:graphicFrame>",
    )


def _picture(picture: Picture, link_id: str) -> str:
    return _anchored(
        picture.place,
        f'<xdr:pic><xdr:nvPicPr><xdr:cNvPr id="1" name="Map" descr="{escape(picture.description)}"/>'
        '<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>'
        f'<xdr:blipFill><a:blip r:embed="{link_id}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
        '<xdr:spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic>',
    )


def _anchored(place: Area, shape: str) -> str:
    corners = _corner("from", place.top, place.left) + _corner("to", place.bottom + 1, place.right + 1)
    return f"<xdr:twoCellAnchor>{corners}{shape}<xdr:clientData/></xdr:twoCellAnchor>"


def _corner(name: str, row: int, column: int) -> str:
    return (
        f"<xdr:{name}><xdr:col>{column}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:{name}>"
    )
