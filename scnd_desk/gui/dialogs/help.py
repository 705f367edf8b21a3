"""The guide and About, whose texts are in ui/."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from scnd_desk.gui.dialogs.base import FormDialog
from scnd_desk.resources import resource
from scnd_desk.version import __version__


class HelpDialog(FormDialog):
    def __init__(self, page: str, title: str, parent: QWidget) -> None:
        super().__init__("help", parent)
        self.setWindowTitle(title)
        self.form.text.document().setDocumentMargin(14)
        text = resource("ui", f"{page}.md").read_text(encoding="utf-8")
        self.form.text.setMarkdown(text.replace("$version", __version__))
        self.resize(700, min(600, parent.height() - 40) if page == "guide" else 440)
