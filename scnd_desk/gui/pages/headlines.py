"""The headline figures of a plan."""

from __future__ import annotations

import numpy as np

from scnd_desk.gui.state.answer import Answer, has_notional_cost
from scnd_desk.gui.widgets.text import figure
from scnd_desk.gui.widgets.tiles import Tile
from scnd_desk.model.result import Result
from scnd_desk.model.summary import mean_delivery_time, share_direct
from scnd_desk.model.words import counted, gap_figure
from scnd_desk.solvers.run import LEAST_GAP


def plan_tiles(answer: Answer) -> list[Tile]:
    result, plan = answer.result, answer.result.plan
    if plan is None:
        return []
    network = plan.network
    if has_notional_cost(result):
        tiles = [
            Tile("Cost of what is delivered", figure(plan.total_cost - plan.costs.shortage), "Shortages not counted")
        ]
    else:
        tiles = [Tile("Total cost", figure(plan.total_cost), _proof(result))]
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


def _proof(result: Result) -> str:
    if result.gap is None:
        return "Not proven best"
    if result.status != "optimal":
        return f"Gap still {gap_figure(result.gap)}"
    return "Proven best" if result.gap <= LEAST_GAP else f"Proven within {100 * result.options.gap:g}%"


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
