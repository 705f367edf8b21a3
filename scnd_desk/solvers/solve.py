"""The one way in to every method."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import inf
from threading import Event

from scnd_desk.model.network import Network
from scnd_desk.model.result import Diagnosis, Ending, Progress, Result, Status
from scnd_desk.model.rules import Method
from scnd_desk.solvers.run import Run


def solve(
    network: Network,
    *,
    method: Method | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    direct_shipment: bool | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    start: Result | None = None,
) -> Result:
    """Find the cheapest plan. An argument left as `None` takes the network's own setting.

    `progress` is called on this thread. Setting `stop` ends the search with the best plan so far.
    `start` is the result of a similar network with the same sites and customers, to begin from.
    """
    given = {"method": method, "time_limit": time_limit, "gap": gap, "seed": seed}
    overrides: dict = {name: value for name, value in given.items() if value is not None}
    network = replace(network, options=replace(network.options, **overrides))
    if direct_shipment is not None:
        network = network.with_rules(direct_shipment=direct_shipment)
    run = Run(network, progress, stop)
    diagnosis = _search(run, start)
    run.work_done = 1.0
    run.tick(force=True)
    return _result(run, diagnosis)


def _search(run: Run, start: Result | None) -> Diagnosis | None:
    from scnd_desk.solvers.mip import solve_mip

    solve_mip(run)
    return None


def _result(run: Run, diagnosis: Diagnosis | None) -> Result:
    status: Status
    if run.plan is None:
        status = "infeasible" if run.proven else "no_plan"
    else:
        status = "optimal" if run.proven else "feasible"
    ending: Ending = "proof" if run.proven else "stopped" if run.stopped else "finished"
    if ending == "finished" and run.seconds_left <= 0:
        ending = "time_limit"
    return Result(
        network=run.network,
        status=status,
        ending=ending,
        plan=run.plan,
        lower_bound=min(run.bound, run.cost) if abs(run.bound) < inf else None,
        solve_seconds=run.seconds,
        diagnosis=diagnosis,
        prices=run.prices,
    )
