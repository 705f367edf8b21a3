"""Time and memory of exporting a result: python -m benchmarks.workbook_writing [NAME ...]

Each network is written as a workbook, read, and solved briefly; only the export that follows is measured.
"""

from __future__ import annotations

import argparse
import tempfile
import tracemalloc
from pathlib import Path
from time import perf_counter

from benchmarks.networks import load
from scnd_desk import read_workbook, solve, write_result
from scnd_desk.workbook.inputs import network_workbook


def measure(name: str, folder: Path, seconds: float) -> str:
    source, output = folder / "in.xlsx", folder / "out.xlsx"
    source.write_bytes(network_workbook(load(name)))
    network = read_workbook(source)
    result = solve(network, time_limit=seconds)
    times = []
    for _ in range(3):
        started = perf_counter()
        write_result(result, output)
        times.append(perf_counter() - started)
    tracemalloc.start()
    write_result(result, output)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    size = output.stat().st_size
    return f"| {name} | {size / 1e6:.1f} | {times[0]:.2f} | {min(times[1:]):.2f} | {peak / 1e6:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["geo-30x150x2000-s1", "geo-50x300x10000-s1"])
    parser.add_argument("--solve-seconds", type=float, default=10, help="how long to search for a plan to export")
    arguments = parser.parse_args()
    print("| Network | File, MB | First export, s | Later export, s | Python's peak memory, MB |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.names:
            print(measure(name, Path(folder), arguments.solve_seconds), flush=True)


if __name__ == "__main__":
    main()
