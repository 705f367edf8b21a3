"""One solve, with everything that the window shows of it."""

from __future__ import annotations

from dataclasses import dataclass, field

from scnd_desk.gui.state.likeness import same_names
from scnd_desk.gui.state.worker import Job
from scnd_desk.model.network import Network
from scnd_desk.model.report import Report
from scnd_desk.model.result import Progress, Result
from scnd_desk.model.scenario import Scenario
from scnd_desk.model.tables import cost_report, result_reports, utilisation_report
from scnd_desk.solvers.solve import solve
from scnd_desk.studies.difference import describe_change
from scnd_desk.studies.study import Study


@dataclass(eq=False, kw_only=True)
class Answer:
    result: Result
    scenario: Scenario
    edition: int
    reports: dict[str, Report]  # by title
    trace: list[Progress] = field(default_factory=list)
    moves: list[str] = field(default_factory=list)  # against the plan before: the change in cost, then what moved
    today: Study | None = None
    saved: bool = False

    @property
    def awaits_today(self) -> bool:
        network = self.result.network
        marked = bool(network.plants.in_use_today.any() or network.dcs.in_use_today.any())
        # A last-resort price on shortages would show a saving that is not real.
        return marked and self.result.plan is not None and self.today is None and not self.scenario.allow_shortages


def find_answer(
    job: Job, network: Network, scenario: Scenario, edition: int, before: Result | None, *, warm: bool
) -> Answer:
    """Solve `network`, the workbook's own, under a what-if. This runs on the worker's thread."""
    trace: list[Progress] = []

    def report(progress: Progress) -> None:
        trace.append(progress)
        job.report_search(progress)

    start = before if warm and before is not None and same_names(before.network, network) else None
    result = solve(varied(network, scenario), progress=report, stop=job.stop, start=start)
    reports, moves = result_reports(result), []
    if result.plan is not None:
        reports += [cost_report(result.plan), utilisation_report(result.plan)]
        moves = describe_change(before, result) if before is not None else []
        if before is not None and (has_notional_cost(before) or has_notional_cost(result)):
            moves[0] = f"{moves[0]} This counts a notional price on shortages, which is no real cost."
    titled = {report.title: report for report in reports}
    return Answer(result=result, scenario=scenario, edition=edition, reports=titled, trace=trace, moves=moves)


def has_notional_cost(result: Result) -> bool:
    """Whether the total holds the last-resort price that "Shortages allowed" puts on a unit short."""
    scenario, plan = result.network.scenario, result.plan
    return scenario is not None and scenario.allow_shortages and plan is not None and bool(plan.shortage.any())


def varied(network: Network, scenario: Scenario) -> Network:
    return scenario.apply(network) if scenario.changes() else network
