import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolButton

from scnd_desk.drawing.projection import Transform
from scnd_desk.gui.map.view import NetworkView
from tests.support.drawing import corridor_plan, scattered_plan

LEFT, NONE, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def shown(qtbot, plan):
    view = NetworkView()
    qtbot.addWidget(view)
    view.resize(800, 500)
    view.show_network(plan.network, plan)
    with qtbot.waitActive(view):
        view.show()
        view.activateWindow()
    view.setFocus()
    view.chosen, view.menus = [], []
    view.site_selected.connect(lambda *site: view.chosen.append(site))
    view.site_menu_requested.connect(lambda *request: view.menus.append(request))
    return view


@pytest.fixture(params=[True, False], ids=["map", "diagram"])
def view(qtbot, request):
    return shown(qtbot, corridor_plan(located=request.param))


@pytest.fixture
def map_view(qtbot):
    return shown(qtbot, corridor_plan())


def at(view, name):
    return view.position_of(view.scene.graph.names.index(name))


def move(view, point, held=NONE):
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(point), QPointF(view.mapToGlobal(point)), NONE, held, PLAIN)
    QApplication.sendEvent(view, event)


def turn_wheel(view, point, notches):
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(view, QWheelEvent(QPointF(point), QPointF(point), QPoint(), turn, NONE, PLAIN, phase, False))


def ask_for_menu(view, reason, point):
    QApplication.sendEvent(view, QContextMenuEvent(reason, point, view.mapToGlobal(point)))


def button(view, name):
    return next(button for button in view.findChildren(QToolButton) if button.accessibleName().startswith(name))


def test_a_click_selects_a_site_and_a_click_elsewhere_clears_it(qtbot, view):
    for point in (at(view, "DC1"), at(view, "DC2"), QPoint(3, 3)):
        qtbot.mouseClick(view, LEFT, pos=point)
    assert view.chosen == [("DC", "DC1"), ("DC", "DC2"), ("", "")]


def test_selecting_a_site_fades_only_the_customers_of_others(view):
    def colours():
        image = view.grab().toImage()
        return [image.pixelColor(at(view, name) + QPoint(2, -2)) for name in ("C1", "C3")]

    own, other = colours()
    view.select_site("DC", "DC1")
    assert colours()[0] == own
    assert colours()[1].lightness() > other.lightness() + 50
    view.clear_selection()
    assert colours() == [own, other]
    assert view.chosen == []


def test_a_right_click_asks_for_a_sites_menu_and_for_no_other(view):
    for name in ("C1", "DC2"):
        ask_for_menu(view, QContextMenuEvent.Reason.Mouse, at(view, name))
    assert view.menus == [("DC", "DC2", view.mapToGlobal(at(view, "DC2")))]
    assert view.selected_site() == ("DC", "DC2")


def test_hovering_gives_details_of_places_and_lines(view):
    move(view, at(view, "C3"))
    assert view.details()[:2] == ["C3 (customer)", "Demand 10"]
    move(view, (at(view, "DC3") + at(view, "C3")) / 2)
    assert view.details()[0] == "DC3 → C3"
    with_card = view.grab().toImage()
    QApplication.sendEvent(view, QEvent(QEvent.Type.Leave))
    assert view.details() == []
    assert view.grab().toImage() != with_card


def test_a_name_that_looks_like_markup_stays_text(qtbot):
    view = shown(qtbot, corridor_plan(names=("<b>A & B</b>", "DC2", "DC3")))
    move(view, at(view, "<b>A & B</b>"))
    assert view.details()[0] == "<b>A & B</b> (DC)"
    assert view.toolTip() == ""


def test_the_wheel_zooms_about_the_pointer_and_dragging_pans_without_selecting(qtbot, map_view):
    view = map_view
    start, span = at(view, "DC2"), at(view, "DC3").x() - at(view, "DC1").x()
    turn_wheel(view, start, 2)
    assert (at(view, "DC2") - start).manhattanLength() <= 2
    assert at(view, "DC3").x() - at(view, "DC1").x() == pytest.approx(span * 1.25**2, abs=2)
    qtbot.mousePress(view, LEFT, pos=start)
    move(view, start + QPoint(60, 40), LEFT)
    qtbot.mouseRelease(view, LEFT, pos=start + QPoint(60, 40))
    assert (at(view, "DC2") - start - QPoint(60, 40)).manhattanLength() <= 2
    assert view.chosen == []
    button(view, "Show the whole").click()
    assert at(view, "DC2") == start


def test_the_network_cannot_be_lost_by_zooming_or_panning(view):
    for notches in (200, -400):
        turn_wheel(view, QPoint(400, 200), notches)
        assert not view.grab().isNull()
    view.pan(1e6, -1e6)
    assert any(view.rect().adjusted(-20, -20, 20, 20).contains(at(view, name)) for name in view.scene.graph.names)


def test_the_keyboard_reaches_every_site_and_its_menu(qtbot, view):
    for _ in range(4):
        qtbot.keyClick(view, Qt.Key.Key_PageDown)
    assert [name for _, name in view.chosen] == ["P1", "DC1", "DC3", "DC2"]
    assert view.details()[0] == "DC2 (DC)"
    assert view.accessibleDescription().startswith("DC2 (DC). Closed")
    qtbot.keyClick(view, Qt.Key.Key_Return)
    ask_for_menu(view, QContextMenuEvent.Reason.Keyboard, QPoint())
    assert view.menus == [("DC", "DC2", view.mapToGlobal(at(view, "DC2")))] * 2
    qtbot.keyClick(view, Qt.Key.Key_Escape)
    assert view.chosen[-1] == ("", "")


def test_arrows_move_to_the_neighbouring_site_and_bring_it_into_view(qtbot, map_view):
    view = map_view
    view.select_site("DC", "DC1")
    for key in [Qt.Key.Key_Plus] * 5 + [Qt.Key.Key_Right, Qt.Key.Key_Down]:
        qtbot.keyClick(view, key)
        assert view.rect().contains(at(view, view.selected_site()[1]))
    assert view.chosen == [("DC", "DC2"), ("Plant", "P1")]
    qtbot.keyClick(view, Qt.Key.Key_0)
    assert view.scene.camera == Transform()


def test_a_what_if_keeps_the_zoom_and_the_selection_but_another_network_does_not(map_view):
    view = map_view
    view.select_site("DC", "DC1")
    view.zoom(2)
    view.show_network(corridor_plan().network, None)
    assert (view.scene.camera.scale, view.selected_site()) == (2, ("DC", "DC1"))
    other = scattered_plan(0, (2, 2, 5))
    view.show_network(other.network, other)
    assert (view.scene.camera.scale, view.selected_site()) == (1, None)


def test_the_diagram_is_on_offer_beside_a_map(view):
    switch, located = button(view, "Switch"), view.scene.on_map
    assert switch.isVisible() == located
    if located:
        switch.click()
        assert (view.scene.on_map, switch.text()) == (False, "Map")


def test_the_colours_follow_the_palette(view):
    light = view.grab().toImage().pixelColor(4, 200)
    palette = view.palette()
    palette.setColor(QPalette.ColorRole.Base, QColor("#202020"))
    palette.setColor(QPalette.ColorRole.Text, QColor("white"))
    view.setPalette(palette)
    assert view.grab().toImage().pixelColor(4, 200).lightness() < 100 < light.lightness()


@pytest.mark.parametrize("located", [1, 0])
def test_a_gesture_on_a_large_network_ends_in_the_true_picture(qtbot, located):
    plan = scattered_plan(0, (30, 150, 2000), located)
    view, still = shown(qtbot, plan), shown(qtbot, plan)
    still.zoom(1.25**2, QPointF(300, 200))
    at(still, "P1")
    for _ in range(2):
        turn_wheel(view, QPoint(300, 200), 1)
        view.repaint()
    area = view.rect().adjusted(5, 5, -5, -70)
    qtbot.waitUntil(lambda: view.grab(area).toImage() == still.grab(area).toImage())


def test_an_empty_view_ignores_input(qtbot):
    view = NetworkView()
    qtbot.addWidget(view)
    view.show()
    qtbot.mouseClick(view, LEFT)
    qtbot.keyClick(view, Qt.Key.Key_Right)
    turn_wheel(view, QPoint(9, 9), 1)
    view.select_site("DC", "DC1")
    assert view.selected_site() is None
    assert not view.grab().isNull()
