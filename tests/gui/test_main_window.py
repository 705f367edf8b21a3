"""How the window looks, what it remembers, and that all of it can be reached."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QPalette
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QLabel, QWidget

from scnd_desk.gui.dialogs.base import FormDialog
from scnd_desk.gui.faults import catching_faults, logging_to_file
from scnd_desk.gui.folders import log_file
from scnd_desk.gui.main_window import MainWindow


def contrast(one, other):
    def luminance(colour):
        parts = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in colour.getRgbF()[:3]]
        return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2] + 0.05

    return max(luminance(one), luminance(other)) / min(luminance(one), luminance(other))


def test_size_and_appearance_are_remembered(start_desk, qapp):
    first = start_desk()
    first.form.dark_action.trigger()
    first.window.resize(760, 540)
    first.window.close()
    second = MainWindow()
    first.qtbot.addWidget(second)
    assert (second.width(), second.height()) == (760, 540)
    assert second.form.dark_action.isChecked()
    assert qapp.palette().window().color().lightness() < 64


@pytest.mark.parametrize("appearance", ["light", "dark"])
def test_text_is_legible(desk, qapp, appearance):
    getattr(desk.form, f"{appearance}_action").trigger()
    role, colour = QPalette.ColorRole, qapp.palette().color
    for ink in (role.Text, role.PlaceholderText, role.Link):
        for paper in (role.Window, role.Base, role.AlternateBase):
            assert contrast(colour(ink), colour(paper)) >= 4.5
    assert contrast(colour(role.HighlightedText), colour(role.Highlight)) >= 4.5


def test_every_control_has_a_name_and_a_place_in_the_tab_order_and_fits_a_small_screen(desk):
    desk.solved()
    desk.session.planning.force("DC", "DC1", "Closed")
    desk.settle()
    for action in ("new", "options", "keep", "guide"):
        getattr(desk.form, f"{action}_action").trigger()
    assert len(desk.window.findChildren(FormDialog)) == 4
    for widget in desk.window.findChildren(QWidget):
        inner = isinstance(widget.parent(), QAbstractSpinBox | QComboBox) or widget.window().windowType() == Qt.Popup
        tabbable = bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and widget.focusProxy() is None
        if tabbable and not inner:
            assert widget.accessibleName() or QAccessible.queryAccessibleInterface(widget).text(
                QAccessible.Text.Name
            ), widget
        if isinstance(widget, QAbstractButton) and widget.text() and not desk.plan.map.isAncestorOf(widget):
            assert tabbable or not widget.isVisible(), widget.text()
        if isinstance(widget, QLabel):
            assert widget.textFormat() == Qt.TextFormat.PlainText, widget
    smallest = desk.window.minimumSizeHint()
    assert smallest.width() <= 1366 and smallest.height() <= 680


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_logged_and_the_work_goes_on(desk):
    desk.solved()
    with logging_to_file(), catching_faults(desk.window.faulted.emit):
        desk.session.planning.solver.start("Dividing", lambda job: 1 / 0, print)
        desk.settle()
    assert "ZeroDivisionError" in desk.window.banner.text
    assert "Traceback" in log_file().read_text(encoding="utf-8")
    assert desk.total == "310"
    desk.click(desk.form.direct)
    assert desk.total == "330"


@pytest.mark.parametrize("key", ["Tab", "Shift+Tab"])
@pytest.mark.parametrize("page", ["workbook", "plan", "scenarios", "studies"])
def test_the_tab_key_visits_every_control_in_sight(desk, page, key):
    desk.solved()
    desk.workspace.turn_to(page)
    visited = []
    while len(visited) == len(set(visited)):
        desk.press(key)
        visited.append(desk.window.focusWidget())
    in_sight = [widget for widget in desk.window.findChildren(QWidget) if widget.isVisible() and widget.isEnabled()]
    controls = {widget for widget in in_sight if widget.focusPolicy() & Qt.FocusPolicy.TabFocus}
    assert {widget for widget in controls if widget.focusProxy() is None} <= set(visited)
    assert (desk.plan.map in visited) == (desk.plan.panel.form.demand in visited) == (page == "plan")
