"""The engine, from a run to its end."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from scnd_desk.model.result import Result
from scnd_desk.solvers.engine.flow import plan_of
from scnd_desk.solvers.engine.search import Search
from scnd_desk.solvers.engine.single import solve_single_sourced
from scnd_desk.solvers.run import Run


def solve_by_engine(run: Run, start: Result | None = None) -> None:
    with ThreadPoolExecutor(2, "Engine") as pool:
        if run.network.rules.single_sourcing:
            return solve_single_sourced(run, pool, start)
        search = Search(run, pool, run.gap, lambda model, flow: run.offer(plan_of(run.network, model, flow)))
        search.begin(start)
        search.proceed()
        search.polish()
