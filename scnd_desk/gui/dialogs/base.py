"""What every dialog of ours has in common."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from scnd_desk.gui.forms import load_form


class FormDialog(QDialog):
    def __init__(self, form: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form = load_form(form, self)
        self.form.buttons.accepted.connect(self.accept)
        self.form.buttons.rejected.connect(self.reject)
        self.ok = self.form.buttons.button(QDialogButtonBox.StandardButton.Ok)
        if self.ok is not None:
            self.ok.setProperty("role", "primary")
            self.ok.style().polish(self.ok)
