"""Our version of Table 2 of Pishvaee and Rabbani (2011): `python -m benchmarks.table2`."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, stdev

from benchmarks.networks import load
from benchmarks.suites import PAPER_SIZES
from benchmarks.summary import table
from scnd_desk import Network, solve
from scnd_desk.solvers.heuristic import solve_heuristic
from scnd_desk.solvers.run import Run
from scnd_desk.solvers.startup import warm_up

_HEADER = ["Size", "Max", "Min", "Mean", "Seconds", "Optimum", "Seconds to prove", "Error", "SD", "SD / mean"]


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.table2", description="Print the paper's Table 2 anew.")
    parser.add_argument("--sizes", nargs="+", default=PAPER_SIZES, metavar="IxJxK")
    parser.add_argument("--seed", type=int, default=1, help="of the networks")
    parser.add_argument("--runs", type=int, default=5, help="of the heuristic on each network, as in the paper")
    options = parser.parse_args(argv)
    warm_up()
    for way, title in (("direct", "Direct shipment allowed"), ("indirect", "Direct shipment prohibited")):
        rows = [_row(load(f"paper-{size}-s{options.seed}-{way}"), options.runs) for size in options.sizes]
        lines = [[size, *cells] for size, (cells, _) in zip(options.sizes, rows, strict=True)]
        print(f"## {title}\n\n{table([*_HEADER, 'Error as printed'], lines)}\n")
        print(f"Mean error: {fmean(error for _, error in rows):.2%}\n", flush=True)


def _row(network: Network, runs: int) -> tuple[list[str], float]:
    exact = solve(network, time_limit=600, gap=0)
    if exact.status != "optimal" or exact.total_cost is None:
        raise SystemExit(f"{network} has no proven optimum to compare with. {exact.message}")
    costs, seconds = zip(*(_heuristic(network, seed, as_printed=False) for seed in range(runs)), strict=True)
    printed = fmean(_heuristic(network, seed, as_printed=True)[0] for seed in range(runs))
    mean, spread = fmean(costs), stdev(costs) if runs > 1 else 0.0
    error = mean / exact.total_cost - 1
    cells = [f"{max(costs):,.0f}", f"{min(costs):,.0f}", f"{mean:,.0f}", f"{fmean(seconds):.2f}"]
    cells += [f"{exact.total_cost:,.0f}", f"{exact.solve_seconds:.2f}", f"{error:z.2%}"]
    return [*cells, f"{spread:,.0f}", f"{spread / mean:.4f}", f"{printed / exact.total_cost - 1:.0%}"], error


def _heuristic(network: Network, seed: int, *, as_printed: bool) -> tuple[float, float]:
    run = Run(replace(network, options=replace(network.options, seed=seed)))
    solve_heuristic(run, as_printed=as_printed)
    return run.cost, run.seconds


if __name__ == "__main__":
    main()
