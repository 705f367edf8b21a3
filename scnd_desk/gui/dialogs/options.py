"""Method, time limit, gap and seed."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from scnd_desk.gui.dialogs.base import FormDialog
from scnd_desk.model.rules import Method, Options

_METHODS: dict[Method, str] = {
    "auto": "auto: finds the best plan and proves it",
    "heuristic": "heuristic: the paper's method, without proof",
    "mip": "mip: the exact model in HiGHS, slower",
}


class OptionsDialog(FormDialog):
    def __init__(self, chosen: Options, workbook: Options, parent: QWidget) -> None:
        super().__init__("options", parent)
        for method, label in _METHODS.items():
            self.form.method.addItem(label, method)
        restore = self.form.buttons.button(QDialogButtonBox.StandardButton.RestoreDefaults)
        restore.setText("As in the workbook")
        restore.clicked.connect(lambda: self._fill(workbook))
        self._fill(chosen)

    @property
    def options(self) -> Options:
        """A box rounds what it shows, so one that was not touched keeps its exact value."""
        changes: dict = {name: value for name, value in self._entered().items() if value != self._shown[name]}
        return replace(self._given, **changes)

    def _fill(self, options: Options) -> None:
        form = self.form
        form.method.setCurrentIndex(form.method.findData(options.method))
        form.time_limit.setValue(options.time_limit)
        form.gap.setValue(100 * options.gap)
        form.seed.setValue(min(options.seed, form.seed.maximum()))
        self._given, self._shown = options, self._entered()

    def _entered(self) -> dict[str, object]:
        form = self.form
        return {
            "method": form.method.currentData(),
            "time_limit": form.time_limit.value(),
            "gap": round(form.gap.value() / 100, 8),
            "seed": form.seed.value(),
        }
