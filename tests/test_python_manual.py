"""The Python page is a promise, so its examples are run and its names are looked up."""

import re
from pathlib import Path

import scnd_desk
from tests.support.results import BEST_COST, planner_file, summary_of

PAGE = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planner_file(tmp_path / "network.xlsx")
    for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(example, {})
    assert summary_of("network result.xlsx")["Total cost"] == BEST_COST
    assert summary_of("from tables.xlsx")["Total cost"] == 230


def test_every_public_name_is_described():
    assert [name for name in scnd_desk.__all__ if not re.search(rf"[`.]{name}[`(]", PAGE)] == []
