"""The saving against today: the same network, solved with exactly the sites marked `In use today`."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import fields, replace
from itertools import compress
from threading import Event

import numpy as np
import pandas as pd

from scnd_desk.model.network import Lanes, Mask, Network, Sites
from scnd_desk.model.plan import Plan
from scnd_desk.model.report import Format
from scnd_desk.model.result import Result
from scnd_desk.model.rules import TIERS
from scnd_desk.model.words import NOUN, amount, amount_and_share, counted, listed, site_name
from scnd_desk.studies.batch import Batch, Job, Listener
from scnd_desk.studies.outcome import Outcome, difference
from scnd_desk.studies.study import Study, any_stopped

_NO_PLANT = Outcome(
    status="infeasible",
    ending="proof",
    reasons=("No plant is marked In use today. Mark the plants as well as the DCs.",),
)


def compare_with_today(
    result: Result, *, progress: Listener | None = None, stop: Event | None = None, executor: Executor | None = None
) -> Study | None:
    """Return the `Change from today` sheet, or `None` if there is no plan or no site is marked."""
    network, plan = result.network, result.plan
    if plan is None or not any(network.sites(tier).in_use_today.any() for tier in TIERS):
        return None
    new = Outcome.of(result)
    to_open, to_close = _moves(plan, opening=True), _moves(plan, opening=False)
    if not to_open and not to_close:
        today = new
    elif not network.plants.in_use_today.any():
        today = _NO_PLANT
    else:
        (today,) = Batch(progress, stop, executor).run([Job(todays_network(network))])
    notes = [_headline(today, new, same_sites=today is new), *today.reasons]
    notes += [f"{verb}: {listed(names, 20)}." for verb, names in [("Open", to_open), ("Close", to_close)] if names]
    notes += _broken_rules(network)
    if today.costs is not None and today is not new:
        notes.append("Today's cost is that of today's sites with their best flows, so the saving is from sites alone.")
    if today.status == "feasible" and today is not new:
        notes.append(f"Today's flows are {today.verdict.lower()}, so the saving may be overstated.")
    rows, row_formats = _figures(network, today, new, plan)
    rows += [[f"Open {name}", "Closed", "Open", None] for name in to_open]
    rows += [[f"Close {name}", "Open", "Closed", None] for name in to_close]
    return Study(
        title="Change from today",
        table=pd.DataFrame(rows, columns=["Item", "Today", "New plan", "Saving"], dtype=object),
        formats=dict.fromkeys(["Today", "New plan", "Saving"], "money"),
        row_formats=row_formats,
        notes=tuple(notes),
        points=[today.point(plan="today"), new.point(plan="new")],
        stopped=today is not new and any_stopped([today]),
    )


def todays_network(network: Network) -> Network:
    """Keep only today's sites, all open. Status and site counts speak of the future, so they are set aside."""
    plants, dcs, everyone = network.plants.in_use_today, network.dcs.in_use_today, np.ones(len(network.customers), bool)
    # Fixed sites leave nothing for the heuristic to choose, and a loose figure here would overstate the saving.
    method = "auto" if network.options.method == "heuristic" else network.options.method
    return replace(
        network.with_rules(min_plants=None, max_plants=None, min_dcs=None, max_dcs=None),
        plants=_in_use(network.plants),
        dcs=_in_use(network.dcs),
        plant_dc=_between(network.plant_dc, plants, dcs),
        dc_customer=_between(network.dc_customer, dcs, everyone),
        plant_customer=_between(network.plant_customer, plants, everyone),
        options=replace(network.options, method=method),
    )


def _in_use(sites: Sites) -> Sites:
    kept = sites.in_use_today
    columns = {column.name: getattr(sites, column.name)[kept] for column in fields(sites) if column.name != "names"}
    return Sites.of(list(compress(sites.names, kept)), **columns | {"forced_open": True, "forced_closed": False})


def _between(lanes: Lanes, origins: Mask, destinations: Mask) -> Lanes:
    kept = np.ix_(origins, destinations)
    return Lanes(lanes.cost[kept], lanes.time[kept], lanes.estimated[kept])


def _moves(plan: Plan, *, opening: bool) -> list[str]:
    names = []
    for tier in TIERS:
        sites, is_open = plan.network.sites(tier), plan.is_open(tier)
        moving = (is_open != sites.in_use_today) & (is_open == opening)
        names += [site_name(tier, name) for name in compress(sites.names, moving)]
    return names


def _headline(today: Outcome, new: Outcome, *, same_sites: bool) -> str:
    if same_sites:
        return "The plan keeps exactly today's sites: there is nothing to open or close."
    if today.status == "infeasible":
        return "Today's sites cannot meet the demand and the rules, so there is no saving to state."
    if today.total_cost is None or new.total_cost is None:
        cause = "the search was stopped" if today.ending == "stopped" else "the time limit"
        return f"No flows for today's sites were found before {cause}, so there is no saving to state."
    saving = difference(today.total_cost, new.total_cost)
    size, against = amount_and_share(saving, today.total_cost), f"today's sites, which cost {amount(today.total_cost)}"
    if saving == 0:
        return f"The new plan costs the same as {against}."
    return (
        f"The new plan saves {size} against {against}."
        if saving > 0
        else f"The new plan costs {size} more than {against}."
    )


def _broken_rules(network: Network) -> list[str]:
    faults = list(_faults(network))
    return [f"Today's sites do not meet the rules: {'; '.join(faults)}."] if faults else []


def _faults(network: Network) -> Iterator[str]:
    for tier in TIERS:
        sites = network.sites(tier)
        for wrong, fault in [
            (sites.in_use_today & sites.forced_closed, "in use today, but the Status is Closed"),
            (~sites.in_use_today & sites.forced_open, "not in use today, but the Status is Open"),
        ]:
            if names := [site_name(tier, name) for name in compress(sites.names, wrong)]:
                yield f"{listed(names)} {'is' if len(names) == 1 else 'are'} {fault}"
        count, (least, most) = int(sites.in_use_today.sum()), network.rules.counts(tier)
        if not least <= count <= most:
            rule = f"Min {NOUN[tier]}s is {least}" if count < least else f"Max {NOUN[tier]}s is {most}"
            yield f"{rule}, but today has {counted(count, NOUN[tier])}"


def _figures(network: Network, today: Outcome, new: Outcome, plan: Plan) -> tuple[list[list], dict[str, Format]]:
    before = {} if today.costs is None else {"Total cost": today.costs.total} | today.costs.terms()
    rows: list[list] = [
        [term, before.get(term), cost, difference(before[term], cost) if before else None]
        for term, cost in ({"Total cost": plan.total_cost} | plan.costs.terms()).items()
    ]
    measures: dict[str, tuple[Format, float | None, float | None]] = {
        "Plants open": ("count", int(network.plants.in_use_today.sum()), new.count("Plant")),
        "DCs open": ("count", int(network.dcs.in_use_today.sum()), new.count("DC")),
        "Average delivery time": ("time", today.delivery_time, new.delivery_time),
        "Share shipped direct": ("percent", today.direct_share, new.direct_share),
    }
    if today.units_short or new.units_short:
        measures["Units short"] = ("quantity", today.units_short, new.units_short)
    rows += [[item, was, now, None] for item, (_, was, now) in measures.items() if was is not None or now is not None]
    return rows, {item: kind for item, (kind, _, _) in measures.items()}
