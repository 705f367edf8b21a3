"""Time and memory of reading a workbook: python -m benchmarks.workbook_reading [NAME ...]

Each network is written as a filled template, and read by a fresh process, whose peak memory includes Python's own.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter


def read(path: Path) -> None:
    from scnd_desk import read_workbook

    started = perf_counter()
    read_workbook(path)
    print(f"{perf_counter() - started:.2f} | {_peak_memory()}")


def _peak_memory() -> str:
    """Linux's figure for this process alone: its `getrusage` would count the parent's peak too."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((f"{int(line.split()[1]) / 1024:.0f}" for line in lines if line.startswith("VmHWM")), "n/a")


def measure(name: str, path: Path) -> str:
    from benchmarks.networks import load
    from scnd_desk.workbook.inputs import network_workbook

    network = load(name)
    path.write_bytes(network_workbook(network))
    legs = (network.plant_dc, network.dc_customer, network.plant_customer)
    cells = sum(int((figures >= 0).sum()) for lanes in legs for figures in (lanes.cost, lanes.time))
    command = [sys.executable, "-m", "benchmarks.workbook_reading", "--read", str(path)]
    figures = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    return f"| {name} | {cells:,} | {path.stat().st_size / 1e6:.1f} | {figures} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["geo-30x150x2000-s1", "geo-30x150x20000-s1"])
    parser.add_argument("--read", type=Path, metavar="WORKBOOK", help="measure this file instead")
    arguments = parser.parse_args()
    if arguments.read:
        read(arguments.read)
        return
    print("| Network | Lane cells | File, MB | Reading, s | Peak memory, MB |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.names:
            print(measure(name, Path(folder, "network.xlsx")), flush=True)


if __name__ == "__main__":
    main()
