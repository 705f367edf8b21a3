"""What a study keeps of each solve: small enough to hold hundreds of, and to send between machines."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import ceil
from typing import Any

from scnd_desk.model.network import Array, Network
from scnd_desk.model.plan import Costs
from scnd_desk.model.result import Ending, Result, Status, relative_gap
from scnd_desk.model.rules import TIERS, Options, Tier
from scnd_desk.model.summary import mean_delivery_time, share_direct
from scnd_desk.model.words import site_name

# A search that Stop cut short may hold only a first rough plan, which would put a false spike in a curve.
_WIDEST_GAP_AFTER_STOP = 0.02


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    status: Status
    ending: Ending
    lower_bound: float | None = None
    reasons: tuple[str, ...] = ()  # why no plan exists
    costs: Costs | None = None
    open_plants: tuple[str, ...] = ()
    open_dcs: tuple[str, ...] = ()
    idle_dcs: int = 0
    shortage: Array | None = None
    delivery_time: float | None = None
    direct_share: float | None = None
    changed_method: bool = False

    @classmethod
    def of(cls, result: Result) -> Outcome:
        plan = result.plan
        if plan is None:
            reasons = result.diagnosis.reasons if result.diagnosis else ()
            return cls(status=result.status, ending=result.ending, reasons=reasons)
        return cls(
            status=result.status,
            ending=result.ending,
            lower_bound=result.lower_bound,
            costs=plan.costs,
            open_plants=tuple(plan.open_plants),
            open_dcs=tuple(plan.open_dcs),
            idle_dcs=int((plan.dc_is_open & (plan.throughput("DC") == 0)).sum()),
            shortage=plan.shortage,
            delivery_time=mean_delivery_time(plan),
            direct_share=share_direct(plan),
        )

    @classmethod
    def of_point(cls, result: Result, asked: Network) -> Outcome:
        """Return the outcome of a solve that a study made of the network `asked`."""
        if result.ending == "stopped" and (result.gap is None or result.gap > _WIDEST_GAP_AFTER_STOP):
            return NOT_RUN
        return replace(cls.of(result), changed_method=result.options.method != asked.options.method)

    @property
    def total_cost(self) -> float | None:
        return None if self.costs is None else self.costs.total

    @property
    def gap(self) -> float | None:
        return relative_gap(self.total_cost, self.lower_bound)

    @property
    def units_short(self) -> float | None:
        return None if self.shortage is None else float(self.shortage.sum())

    def open_sites(self, tier: Tier) -> tuple[str, ...]:
        return self.open_plants if tier == "Plant" else self.open_dcs

    def count(self, tier: Tier) -> int | None:
        return None if self.costs is None else len(self.open_sites(tier))

    def change_from(self, base: Outcome) -> tuple[float | None, float | None]:
        """Return the extra cost over `base`, as an amount and as a fraction."""
        if self.total_cost is None or base.total_cost is None:
            return None, None
        change = difference(self.total_cost, base.total_cost)
        return change, change / abs(base.total_cost) if base.total_cost else None

    @property
    def verdict(self) -> str:
        """Say in a few words what is known."""
        # A planner may loosen the target gap, and a proof to within 3% is not one of the best.
        if self.status == "optimal" and (self.gap or 0) <= Options().gap:
            return "Proven best"
        if self.status == "infeasible":
            return "No plan exists"
        if self.status in ("optimal", "feasible"):
            return "Not proven best" if self.gap is None else f"Within {ceil(1e4 * self.gap) / 100:g}% of the best"
        return {"stopped": "Stopped first", "time_limit": "None found in time"}.get(self.ending, "None found")

    def point(self, **labels: Any) -> dict[str, Any]:
        return labels | {
            "total_cost": self.total_cost,
            "status": self.status,
            "lower_bound": self.lower_bound,
            "open_plants": list(self.open_plants),
            "open_dcs": list(self.open_dcs),
        }


NOT_RUN = Outcome(status="no_plan", ending="stopped")


def difference(minuend: float, subtrahend: float) -> float:
    """Subtract, and return zero where only the rounding of sums is left."""
    return 0.0 if abs(minuend - subtrahend) <= 1e-10 * abs(subtrahend) else minuend - subtrahend


def only_in(one: Outcome, other: Outcome) -> list[str]:
    """Name the sites that are open in `one` and closed in `other`; none, unless both have a plan."""
    if one.costs is None or other.costs is None:
        return []
    return [site_name(t, name) for t in TIERS for name in one.open_sites(t) if name not in other.open_sites(t)]
