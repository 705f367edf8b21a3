"""The headline figures of a plan."""

from __future__ import annotations

import numpy as np

from scnd_desk.gui.state.answer import Answer
from scnd_desk.gui.widgets.text import counted, figure
from scnd_desk.gui.widgets.tiles import Tile
from scnd_desk.model.summary import mean_delivery_time, share_direct


def plan_tiles(answer: Answer) -> list[Tile]:
    result, plan = answer.result, answer.result.plan
    if plan is None:
        return []
    network = plan.network
    proof = "Not proven best" if result.gap is None else f"Gap {figure(result.gap, 'percent')}, not yet proven"
    proof = "Proven best" if result.status == "optimal" else proof
    priced = answer.scenario.allow_shortages and plan.shortage.any()
    tiles = [Tile("Total cost", figure(plan.total_cost), "With a notional price on shortages" if priced else proof)]
    if answer.today is not None or answer.awaits_today:
        tiles.append(_today(answer, plan.total_cost))
    if plan.shortage.any():
        who = counted(int(np.count_nonzero(plan.shortage)), "customer")
        tiles.append(Tile("Units short", figure(float(plan.shortage.sum()), "quantity"), f"At {who}"))
    opened = f"{counted(len(plan.open_plants), 'plant')}, {counted(len(plan.open_dcs), 'DC')}"
    tiles.append(Tile("Open sites", opened, f"Of {len(network.plants):,} and {len(network.dcs):,}"))
    if (time := mean_delivery_time(plan)) is not None:
        tiles.append(Tile("Delivery time", figure(time, "time"), "Weighted by demand"))
    if not plan.shortage.any():
        detail = "Of all units delivered" if network.rules.direct_shipment else "Direct shipment is off"
        tiles.append(Tile("Shipped direct", figure(share_direct(plan), "percent"), detail))
    return tiles


def _today(answer: Answer, cost: float) -> Tile:
    caption = "Saving against today"
    if answer.today is None:
        return Tile(caption, "…", "Working it out")
    point = answer.today.points[0]
    if (today := point["total_cost"]) is None:
        return Tile(
            caption, "–", "Today's sites have no plan" if point["status"] == "infeasible" else "Not found in time"
        )
    share = f"{abs(today - cost) / today:.1%} of {figure(today)}" if today else ""
    return Tile(
        caption if round(today - cost, 6) >= 0 else "Dearer than today", figure(round(abs(today - cost), 6)), share
    )
