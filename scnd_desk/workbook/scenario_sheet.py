"""The Scenarios sheet, with one row for each what-if: reading it, and laying scenarios out for it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from scnd_desk.model.rules import TIERS, SiteStatus, Tier
from scnd_desk.model.scenario import Scenario
from scnd_desk.workbook.reading import limits
from scnd_desk.workbook.reading.cells import Sheet, Spot, quoted
from scnd_desk.workbook.reading.context import Reading
from scnd_desk.workbook.reading.findings import Findings
from scnd_desk.workbook.reading.names import UNKNOWN, Names, name_key
from scnd_desk.workbook.reading.settings import model_value
from scnd_desk.workbook.reading.table import Row, Table, find_header, find_table
from scnd_desk.workbook.schema import CAPACITIES, SCENARIOS, Field

_STATUSES: tuple[SiteStatus, ...] = ("Open", "Closed", "Optional")
# A name in quotes may hold anything, with its own quotes doubled.
_ITEM = re.compile(r'\s*("(?:[^"]|"")*"(?:\s*\(\w+\))?(?=\s*(?:;|$))|[^;\n]+)')
_TIER_AFTER = re.compile(r"(?P<name>.+?)\s*\((?P<tier>plant|dc)\)", re.IGNORECASE | re.DOTALL)
_TIER_BEFORE = re.compile(r"(?P<tier>plant|dc)[\s:]+(?P<name>.+)", re.IGNORECASE | re.DOTALL)
_UNCHANGED = Scenario()

Site = tuple[Tier, str]


def scenario_rows(scenarios: Iterable[Scenario]) -> list[list[str | float | None]]:
    """Return the sheet's rows, header first. No cell needs a number format to be read back."""
    header: list[str | float | None] = [field.name for field in SCENARIOS.columns]
    return [header, *([_cell(scenario, field) for field in SCENARIOS.columns] for scenario in scenarios)]


def _cell(scenario: Scenario, field: Field) -> str | float | None:
    if field.kind == "sites":
        sites = [f"{_enclosed(site)} ({tier})" for tier, site, status in scenario.statuses if status == field.key]
        return "; ".join(sites) or None
    value = getattr(scenario, field.key)
    if value == getattr(_UNCHANGED, field.key):
        return None
    if field.kind == "change":
        points = Decimal(repr(float(value))).scaleb(2)
        # A bare 0.5 could be taken for a half, and a double cannot hold every decimal: these keep their % sign.
        return int(points) if points == int(points) else f"{points:f}%"
    return ("yes" if value else "no") if field.kind == "choice" else value


def _enclosed(site: str) -> str:
    return '"' + site.replace('"', '""') + '"' if re.search(r'[;"\n]', site) else site


def locate_scenarios(sheet: Sheet) -> tuple[int, dict[str, int], dict[str, int]] | None:
    """Return the header's row, each column by its name in the schema, and each scenario's row by its name."""
    table = _find_scenarios(Reading({SCENARIOS.name: sheet}, Findings()), sheet)
    if table is None:
        return None
    columns = {table.fields[key].name: column for key, column in table.columns.items()}
    return table.header_row, columns, {_name(table, row): row.number for row in _scenario_rows(table)}


def read_scenarios(reading: Reading, sites: Mapping[Tier, Names]) -> tuple[Scenario, ...]:
    sheet = reading.sheets.get(SCENARIOS.name)
    if sheet is None or (table := _find_scenarios(reading, sheet)) is None:
        return ()
    scenarios: dict[str, Scenario] = {}
    for row in _scenario_rows(table):
        scenario = _read_row(reading, table, row, sites)
        if scenarios.setdefault(name_key(scenario.name), scenario) is not scenario:
            message = f"There is already a scenario called {quoted(scenario.name)}."
            cure = "Put all of a scenario's changes in one row, and give each its own name."
            reading.findings.error(table.at(row.number, "name"), "repeated names", message, cure)
    return tuple(scenarios.values())


def _find_scenarios(reading: Reading, sheet: Sheet) -> Table | None:
    limits.check_limit(len(sheet.filled_rows), limits.SCENARIOS, f"rows of {SCENARIOS.name}")
    if len(find_header(SCENARIOS, sheet)[1]) > 1:
        return find_table(reading, SCENARIOS)
    if len(sheet):
        message = "The sheet does not have the columns of scenarios, and is not read."
        cure = "If it is your own, rename it. Otherwise copy the header from the template."
        reading.findings.warn(Spot(sheet.title), "headers", message, cure)
    return None


def _scenario_rows(table: Table) -> list[Row]:
    return [row for row in table.rows() if not row.is_heading]


def _name(table: Table, row: Row) -> str:
    return str(table.read(row, "name") or f"Scenario in row {row.number}")


def _read_row(reading: Reading, table: Table, row: Row, sites: Mapping[Tier, Names]) -> Scenario:
    changes: dict[str, Any] = {"name": _name(table, row)}
    for field in SCENARIOS.columns[1:]:
        if field.kind != "sites" and (value := model_value(field, table.read(row, field.key))) is not None:
            changes[field.key] = value
    statuses: dict[Site, SiteStatus] = {}
    for status in _STATUSES:
        spot = table.at(row.number, status)
        for site in _read_sites(reading, str(table.read(row, status) or ""), spot, sites):
            if statuses.setdefault(site, status) != status:
                message = f"{site[1]} is also under {table.fields[statuses[site]].name} in this scenario."
                reading.findings.error(spot, "sites listed twice", message, "Keep it in one of the two columns.")
    return Scenario(statuses=tuple((*site, status) for site, status in statuses.items()), **changes)


def _read_sites(reading: Reading, text: str, spot: Spot, sites: Mapping[Tier, Names]) -> list[Site]:
    found: list[Site] = []
    for item in filter(None, map(str.strip, _ITEM.findall(text))):
        # Commas separate too, unless they are part of a name: Portland, OR.
        for name in [item] if _sites_called(item, sites) else filter(None, map(str.strip, item.split(","))):
            matches = _sites_called(name, sites)
            if len(matches) == 1:
                found += matches
            elif matches:
                message, cure = f"{quoted(name)} is both a plant and a DC.", f"Write {name} (Plant) or {name} (DC)."
                reading.findings.error(spot, "unclear names", message, cure)
            elif not sites["Plant"].is_excused(name):
                known = Names("Plant", [site for tier in TIERS for site in sites[tier].names])
                question = known.suggestion(match["name"] if (match := _TIER_AFTER.fullmatch(name)) else name)
                cure = f"{question}Correct the name, or remove it from the scenario. Separate names with a semicolon."
                reading.findings.error(spot, "unknown names", f"{quoted(name)} is not in {CAPACITIES.name}.", cure)
    return found


def _sites_called(text: str, sites: Mapping[Tier, Names]) -> list[Site]:
    readings = [_TIER_AFTER.fullmatch(text), {"name": text, "tier": ""}, _TIER_BEFORE.fullmatch(text)]
    for meaning in filter(None, readings):
        name = meaning["name"]
        name = name[1:-1].replace('""', '"') if len(name) > 1 and name[0] == name[-1] == '"' else name
        indices = {tier: sites[tier].find(name) for tier in TIERS if meaning["tier"].lower() in ("", tier.lower())}
        if matches := [(tier, sites[tier].names[index]) for tier, index in indices.items() if index != UNKNOWN]:
            return matches
    return []
