"""Wiring controls to the menus' actions and to the Tab key."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QTabWidget, QWidget


def bind(action: QAction, *buttons: QAbstractButton) -> None:
    """Make buttons trigger an action, be enabled with it, and name its key."""
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    for button in buttons:
        button.clicked.connect(action.trigger)
        button.setEnabled(action.isEnabled())
        action.enabledChanged.connect(button.setEnabled)
        if key and not button.toolTip():
            button.setToolTip(f"{action.toolTip()} ({key})")


def put_tabs_after(view: QWidget, tabs: QTabWidget) -> None:
    """Make Tab reach a form's tabs after a view that was added to the form later."""
    tabs.tabBar().setAccessibleName(tabs.accessibleName())
    # The tab widget hands its focus to its bar, so from its own place Tab would leap over everything in between.
    tabs.setFocusProxy(None)  # type: ignore[arg-type]
    tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    QWidget.setTabOrder([view, *view.findChildren(QAbstractButton)][-1], tabs.tabBar())
