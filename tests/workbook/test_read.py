"""Properties of reading as a whole. Each kind of workbook has its own tests in reading/."""

import subprocess
import sys
import unicodedata
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from scnd_desk import Options, read_workbook, solve, write_result
from scnd_desk.workbook.inputs import network_workbook
from scnd_desk.workbook.template import write_template
from tests.support.networks import random_network
from tests.support.sheets import (
    GRIDS,
    TABLES,
    Formatted,
    as_list,
    assert_only,
    assert_same,
    clean_rows,
    errors_of,
    renamed,
    save,
    transposed,
)

AWKWARD_NAMES = [
    *["NA", "01", "1", "2", "3", "1.5", "1e3", "TRUE", "=West", "-", "x", "Total", "Total Wine", "Average", "Max"],
    *["From", "To", "Customer", "DC", "Plant", "Site", "Demand", "Capacity", "Cost", "Notes", "unlimited", "Note: a"],
    *["São Paulo", "東京", "A&B <c>", "a_x0041_b", "it's", '"q"', "two\nlines", "1,200", "12:30", "🏭"],
]


def awkward_network(seed):
    network, random = random_network(seed, rules="random"), Random(seed)
    pool = random.sample(AWKWARD_NAMES, 9)  # few, so that tiers share names
    parts = {}
    for key in ("plants", "dcs", "customers"):
        part = getattr(network, key)
        places = {axis: np.array([random.uniform(-90, 90) for _ in part.names]) for axis in ("latitude", "longitude")}
        parts[key] = replace(part, names=tuple(random.sample(pool, len(part))), **(places if seed % 2 else {}))
    today = np.array([random.random() < 0.5 for _ in network.plants.names])
    options = Options(method=random.choice(["auto", "mip"]), time_limit=random.random() * 99, gap=seed / 997, seed=seed)
    return replace(network, **parts, options=options).with_sites("Plant", in_use_today=today)


@pytest.mark.parametrize("seed", range(30))
def test_any_network_survives_writing_and_reading(tmp_path, seed):
    network = awkward_network(seed)
    (tmp_path / "a.xlsx").write_bytes(network_workbook(network))
    assert_same(read_workbook(tmp_path / "a.xlsx"), network)


def kept_by_a_planner(random):
    """Return the small workbook with a random mix of the habits that must not change what it says."""
    names = random.choice([{}, {"C1": 1001, "C2": 1002, "P1": 1, "DC1": 1}, {"C1": "NA", "C2": "01", "DC2": "Zürich"}])
    sheets = renamed(clean_rows(), names)
    comma = random.random() < 0.5

    def habit(chance=0.4):
        return random.random() < chance

    def retyped(value, is_time, as_text):
        if isinstance(value, str):
            return random.choice([value, f" {value.upper()}\xa0", unicodedata.normalize("NFD", value.lower())])
        if value is None or value in names.values() or not as_text:
            return value
        if is_time:
            return Formatted(value / 24, "[h]:mm")
        return f"{value:,.2f} €".translate(str.maketrans(",.", ".,")) if comma else f"€{value:,.2f}"

    kept = {}
    for title, rows in sheets.items():
        as_text = habit()
        rows = [[retyped(value, title.startswith("Times"), as_text) for value in row] for row in rows]
        if title in GRIDS:
            rows = random.choice([list, transposed, as_list])(rows)
        header, *body = rows
        if title in GRIDS or title == "Site costs":
            random.shuffle(body)
        if title in TABLES and habit():
            body.append(["Total", *[None] * (len(header) - 1)])
        rows = [header, *body]
        if habit():
            rows = [[*row, "Notes" if row is header else random.choice([None, "check"])] for row in rows]
        if habit():
            order = random.sample(range(len(rows[0])), len(rows[0]))
            rows = [[row[column] for column in order] for row in rows]
        if habit():
            rows.insert(random.randrange(1, len(rows) + 1), [])
        if habit():
            rows = [[f"{title}: 2027 budget"], ["Draft", "v2"], [], *([None, *row] for row in rows)]
        if habit():
            rows += [[], ["Source: finance"]]
        kept[title.upper().replace("-", " - ") if habit() else title] = rows
    return dict(random.sample(list(kept.items()), len(kept)))


@pytest.mark.parametrize("seed", range(40))
def test_planners_habits_in_any_mix_change_nothing(tmp_path, seed):
    network = read_workbook(save(kept_by_a_planner(Random(seed)), tmp_path / "a.xlsx"))
    assert_same(network, names=False)
    assert network.warnings == ()


def test_a_result_workbook_reads_as_its_input(tmp_path):
    network = read_workbook(save(clean_rows(), tmp_path / "a.xlsx"))
    again = read_workbook(write_result(solve(network, method="mip"), tmp_path / "result.xlsx"))
    assert_same(again)
    assert again.warnings == ()


def test_the_empty_template_says_what_to_do(tmp_path):
    write_template(tmp_path / "a.xlsx")
    assert_only(errors_of(tmp_path / "a.xlsx"), "Demand", "A2", "not filled in yet", "List the customers")


def test_the_source_keeps_the_figures_as_read(tmp_path):
    network = read_workbook(save(clean_rows(), tmp_path / "a.xlsx"))
    network.customers.demand[0] = 1
    assert_same(network.source.network)


def test_progress_rises_to_the_end(tmp_path):
    calls = []
    read_workbook(save(clean_rows(), tmp_path / "a.xlsx"), progress=lambda *call: calls.append(call))
    fractions = [fraction for fraction, _ in calls]
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1)
    assert "Reading Costs DC-customer" in [stage for _, stage in calls]


def test_reading_imports_nothing_heavy(tmp_path):
    script = "import sys, scnd_desk; scnd_desk.read_workbook(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, save(clean_rows(), tmp_path / "a.xlsx")]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded and not {"pandas", "openpyxl", "numba", "highspy", "PySide6", "xlrd"} & set(loaded)
