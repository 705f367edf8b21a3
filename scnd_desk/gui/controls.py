"""Buttons that stand for a menu's action."""

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton


def bind(action: QAction, *buttons: QAbstractButton) -> None:
    """Make buttons trigger an action, be enabled with it, and name its key."""
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    for button in buttons:
        button.clicked.connect(action.trigger)
        button.setEnabled(action.isEnabled())
        action.enabledChanged.connect(button.setEnabled)
        if key and not button.toolTip():
            button.setToolTip(f"{action.toolTip()} ({key})")
