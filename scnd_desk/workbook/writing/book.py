"""A workbook's list of sheets: adding ours, and knowing them again.

Each sheet that we write carries a hidden name, which Excel and LibreOffice keep with the sheet. It records what the
sheet was called, so a sheet that the planner renames or copies becomes the planner's own.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element

from scnd_desk.workbook.writing.drawing import add_drawing
from scnd_desk.workbook.writing.markup import (
    STRICT,
    TRANSITIONAL,
    absolute,
    child,
    children,
    ensure_child,
    escape,
    fragment,
    local,
    parse,
    quoted,
    serialise,
)
from scnd_desk.workbook.writing.package import ROOT, Package
from scnd_desk.workbook.writing.sheet import Sheet, sheet_markup
from scnd_desk.workbook.writing.styles import Style, Styles

MARK = "_SCND_Desk"
_SHEET_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
WORKBOOK_TYPES = {
    ".xlsx": f"{_SHEET_TYPES}.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltx": f"{_SHEET_TYPES}.template.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}
MACRO_SUFFIXES = (".xlsm", ".xltm")

_ORDER = (
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection"),
    *("bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"),
)
_LONGEST_NAME = 31
_OUT_OF_DATE = "This sheet was out of date and has been emptied. It stays because your own formulas or charts use it."


class Stamp(NamedTuple):
    """What one of our sheets is, and a digest of the inputs that it was computed from."""

    title: str
    inputs: str


@dataclass(eq=False)
class Tab:
    name: str
    part: str
    element: Element
    stamp: Stamp | None = None  # None for a planner's sheet


class Book:
    def __init__(self, content: bytes) -> None:
        self.package = package = Package(content)
        self._part = package.linked(ROOT, "officeDocument") or "xl/workbook.xml"
        self._root = parse(package.archive.read(self._part))
        self.dialect = STRICT if STRICT.sheet in self._root.attrib.values() else TRANSITIONAL
        self._sheets = ensure_child(self._root, "sheets", _ORDER)
        parts = {link.id: link.part for link in package.links(self._part)}
        self.tabs = [Tab(sheet.attrib["name"], parts.get(_link_id(sheet), ""), sheet) for sheet in self._sheets]
        # Names and views refer to sheets by position, which removing a sheet shifts: hold the sheets themselves.
        self._names = [
            (name, self._tab_at(name.get("localSheetId")))
            for name in children(child(self._root, "definedNames"), "definedName")
        ]
        views = ensure_child(self._root, "bookViews", _ORDER)
        self._view = ensure_child(views, "workbookView", ["workbookView"])
        self._active = self._tab_at(self._view.get("activeTab", "0"))
        self._selected: Tab | None = None
        self._removed = False
        for name, tab in self._names:
            fields = (name.text or "").strip('"').replace('""', '"').split(":")
            if tab and name.get("name") == MARK and len(fields) == 3 and fields[0] == tab.name:
                tab.stamp = Stamp(*fields[1:])
        self._styles_part = package.linked(self._part, "styles")
        empty = f'<styleSheet xmlns="{self.dialect.sheet}"/>'
        self.styles = Styles(package.archive.read(self._styles_part) if self._styles_part else empty)

    def tab(self, name: str) -> Tab | None:
        return next((tab for tab in self.tabs if tab.name.casefold() == name.casefold()), None)

    def name_for(self, title: str) -> str:
        """Return the name that a sheet of ours takes: its title, unless a planner's sheet has that."""
        title = legal_name(title)
        endings = ("" if n == 0 else " (result)" if n == 1 else f" (result {n})" for n in count())
        names = (title[: _LONGEST_NAME - len(ending)].rstrip() + ending for ending in endings)
        return next(
            name for name in names if (tab := self.tab(name)) is None or (tab.stamp and tab.stamp.title == title)
        )

    def put(self, sheet: Sheet, inputs: str, *, after: Tab | None = None, show: bool = False) -> Tab:
        """Write one of our sheets, in the place of its earlier self if that is there."""
        name = self.name_for(sheet.title)
        tab = self.tab(name) or self.new_tab(name, after)
        self.fill(tab, sheet, show=show)
        self._stamp(tab, Stamp(legal_name(sheet.title), inputs))
        return tab

    def new_tab(self, name: str, after: Tab | None = None) -> Tab:
        part = self.package.free_name("xl/worksheets/sheet{}.xml")
        link_id = self.package.link(self._part, f"{self.dialect.relationships}/worksheet", part)
        number = max((int(tab.element.get("sheetId", 0)) for tab in self.tabs), default=0) + 1
        element = fragment(self._sheets, f'<sheet name="{escape(name)}" sheetId="{number}"/>')
        if self._root.get("xmlns:r") != self.dialect.relationships:
            element.set("xmlns:r", self.dialect.relationships)
        element.set("r:id", link_id)
        tab = Tab(name, part, element)
        self.tabs.insert(self.tabs.index(after) + 1 if after else len(self.tabs), tab)
        return tab

    def fill(self, tab: Tab, sheet: Sheet, *, show: bool = False) -> None:
        """Give a tab new contents. With `show`, the workbook opens on it where that needs no other sheet changed."""
        self._clear(tab)
        # Were another sheet still marked as selected, Excel would group the two and repeat each edit on both.
        show = show and tab.element.get("state", "visible") == "visible"
        if show and not any(self._is_selected(other) for other in self.tabs if other is not tab):
            self._active = self._selected = tab
        drawing_id = add_drawing(self.package, tab.part, sheet, tab.name, self.dialect)
        markup = sheet_markup(sheet, self.styles, self.dialect, drawing_id, selected=tab is self._selected)
        self.package.add(tab.part, f"{_SHEET_TYPES}.worksheet+xml", markup)
        if sheet.page is not None:
            self._define(tab, "_xlnm.Print_Area", absolute(tab.name, *sheet.page), hidden=False)
        if sheet.table is not None:
            self._define(tab, "_xlnm.Print_Titles", f"{quoted(tab.name)}!$1:$1", hidden=False)
        if sheet.table is not None and sheet.filtered:
            self._define(tab, "_xlnm._FilterDatabase", absolute(tab.name, *sheet.table), hidden=True)

    def retire(self, tabs: list[Tab]) -> None:
        """Remove sheets of ours. One that the planner refers to is emptied instead, so that no reference breaks."""
        referred_to = self._referred_to(tabs)
        for tab in tabs:
            if tab in referred_to and tab.stamp is not None:
                emptied = Sheet(tab.stamp.title)
                emptied.put(0, 0, _OUT_OF_DATE, Style(bold=True))
                self.fill(tab, emptied)
                self._stamp(tab, tab.stamp._replace(inputs=""))
            else:
                self._clear(tab)
                self.package.unlink(self._part, _link_id(tab.element))
                self.tabs.remove(tab)
                self._removed = True

    def forget_calculation_order(self) -> None:
        """Drop the list of formula cells, which Excel rebuilds, but takes for damage if it names a cell without one."""
        for link in self.package.links(self._part):
            if link.kind == "calcChain":
                self.package.unlink(self._part, link.id)

    def has_macros(self) -> bool:
        return self.package.linked(self._part, "vbaProject") is not None

    def pack(self, suffix: str) -> bytes:
        """Return the file. Excel opens it only if its type, and whether it has macros, agree with `suffix`."""
        package = self.package
        package.set_type(self._part, WORKBOOK_TYPES[suffix])
        for link in package.links(self._part):
            if link.kind == "vbaProject" and suffix not in MACRO_SUFFIXES:
                package.unlink(self._part, link.id)
        if self._styles_part is None:
            self._styles_part = (
                package.free_name("xl/styles{}.xml") if "xl/styles.xml" in package.archive else "xl/styles.xml"
            )
            package.link(self._part, f"{self.dialect.relationships}/styles", self._styles_part)
        package.add(self._styles_part, f"{_SHEET_TYPES}.styles+xml", self.styles.content())
        self._renumber()
        package.archive.write(self._part, serialise(self._root))
        return package.pack()

    def _renumber(self) -> None:
        self._sheets[:] = [tab.element for tab in self.tabs]
        names = ensure_child(self._root, "definedNames", _ORDER)
        names[:] = [name for name, tab in self._names if tab is None or tab in self.tabs]
        for name, tab in self._names:
            if tab is not None and tab in self.tabs:
                name.set("localSheetId", str(self.tabs.index(tab)))
        if not len(names):
            self._root.remove(names)
        if self._removed or self._selected:
            for view in children(child(self._root, "bookViews"), "workbookView"):
                view.attrib.pop("firstSheet", None)
                view.attrib.pop("activeTab", None)
        visible = [tab for tab in self.tabs if tab.element.get("state", "visible") == "visible"] or self.tabs
        self._view.set("activeTab", str(self.tabs.index(self._active if self._active in self.tabs else visible[0])))

    def _clear(self, tab: Tab) -> None:
        if tab.part not in self.package.archive:
            return
        if re.search(rb"<(\w+:)?f[ >/]", self.package.archive.read(tab.part)):
            self.forget_calculation_order()
        self.package.unlink(tab.part)
        self.package.sweep()
        self._names = [
            (name, owner)
            for name, owner in self._names
            if owner is not tab or not name.get("name", "").startswith((MARK, "_xlnm."))
        ]
        # The planner's formulas may draw on this sheet. Excel recalculates what an older version seems to have saved.
        # `fullCalcOnLoad` would do too, but tells a reader that no stored value in the workbook can be trusted.
        ensure_child(self._root, "calcPr", _ORDER).set("calcId", "0")

    def _stamp(self, tab: Tab, stamp: Stamp) -> None:
        tab.stamp = stamp
        self._define(tab, MARK, '"' + ":".join([tab.name, *stamp]).replace('"', '""') + '"', hidden=True)

    def _define(self, tab: Tab, name: str, formula: str, *, hidden: bool) -> None:
        markup = f'<definedName name="{name}" localSheetId="0" hidden="{hidden:d}">{escape(formula)}</definedName>'
        self._names.append((fragment(self._root, markup), tab))

    def _tab_at(self, position: str | None) -> Tab | None:
        return self.tabs[int(position)] if position and position.isdigit() and int(position) < len(self.tabs) else None

    def _is_selected(self, tab: Tab) -> bool:
        start = self.package.archive.read(tab.part, 16384) if tab.part in self.package.archive else b""
        return re.search(rb"""tabSelected=["'](1|true)""", start) is not None

    def _referred_to(self, tabs: list[Tab]) -> set[Tab]:
        """Return those of `tabs` that a formula, a chart, a pivot table or a name of the planner's mentions."""
        if not tabs:
            return set()
        ours = {part for tab in self.tabs if tab.stamp for part in self.package.reachable(tab.part)}
        others = self.package.reachable(self._part) - ours - {self._part.lower()}
        named = " ".join(name.text or "" for name, owner in self._names if owner is None or owner.stamp is None)
        found = set()
        for part in [None, *(part for part in others if part.endswith(".xml") and part in self.package.archive)]:
            content = named.encode() if part is None else self.package.archive.read(part)
            for tab in tabs:
                name = escape(tab.name)
                mentions = (f"{name}!", f"{name}'!", f"{name}&apos;!", f'sheet="{name}"')
                if name.encode() in content and any(mention.encode() in content for mention in mentions):
                    found.add(tab)
        return found


def _link_id(sheet: Element) -> str:
    return next((value for name, value in sheet.attrib.items() if ":" in name and local(name) == "id"), "")


def legal_name(title: str) -> str:
    """Excel forbids some characters in a sheet's name, and keeps the name History for itself."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:_LONGEST_NAME].strip("' ") or "Sheet"
    return f"{name} (sheet)" if name.casefold() == "history" else name
