"""What every step of reading one workbook shares."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from scnd_desk.workbook.reading.cells import PLAIN, Sheet, text_of
from scnd_desk.workbook.reading.findings import Findings
from scnd_desk.workbook.reading.names import name_key
from scnd_desk.workbook.reading.units import Units
from scnd_desk.workbook.reading.values import Values
from scnd_desk.workbook.schema import LANE_SHEETS


class Reading:
    """`sheets` has the input sheets that are present, by their names in the schema."""

    def __init__(self, sheets: Mapping[str, Sheet], findings: Findings) -> None:
        self.sheets, self.findings, self.units = dict(sheets), findings, Units(findings)

    def values(self, sheet: Sheet) -> Values:
        return Values(sheet, self.findings, self.units)

    def title(self, name: str) -> str:
        return self.sheets[name].title if name in self.sheets else name

    def in_lanes(self, name: str) -> bool:
        """Say whether any lane table has this name, which tells a customer from a footnote."""
        return name_key(name) in self._lane_labels

    @cached_property
    def _lane_labels(self) -> set[str]:
        labels: set[str] = set()
        for sheet in (self.sheets[lanes.name] for lanes in LANE_SHEETS if lanes.name in self.sheets):
            labels.update(name_key(value) for value in sheet.objects if isinstance(value, str))
            numbers = sheet.numbers[sheet.codes == PLAIN]
            labels.update(map(text_of, np.unique(numbers[numbers == numbers.round()])[:200_000].tolist()))
        return labels
