"""The scene as a stored picture, so that hovering costs nothing and a drag stays smooth at any size."""

from __future__ import annotations

from dataclasses import replace
from time import perf_counter

from PySide6.QtCore import QObject, QRectF, QTimer
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from scnd_desk.drawing.canvas import Theme
from scnd_desk.drawing.layout import Layout
from scnd_desk.drawing.scene import Scene
from scnd_desk.gui.painting import QtCanvas, box_of, theme_of

_FRAME_SECONDS = 0.025  # a scene that takes longer is shifted and stretched during a gesture, and redrawn in its pauses
_PAUSE_MILLISECONDS = 90


class Backdrop(QObject):
    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        self._widget = widget
        self._pixmap = QPixmap()
        self._drawn: tuple[Scene, Layout] | None = None
        self._setting: tuple[object, ...] = ()
        self._seconds = 0.0
        self._gesture = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._gesture.timeout.connect(widget.update)

    def note_gesture(self) -> None:
        if self._seconds > _FRAME_SECONDS:
            self._gesture.start()

    def layout(self, scene: Scene, spare: float, *, exact: bool = True) -> Layout:
        """Bring the picture up to date, and return its layout. Unless `exact`, a gesture leaves both behind."""
        widget = self._widget
        theme = theme_of(widget)
        setting = (box_of(widget), widget.devicePixelRatioF(), theme, widget.font().key(), spare)
        if self._drawn is not None and setting == self._setting:
            drawn, layout = self._drawn
            if drawn == (scene if exact or not self._gesture.isActive() else replace(scene, camera=drawn.camera)):
                return layout
        self._drawn, self._setting = (scene, self._draw(scene, theme, spare)), setting
        return self._drawn[1]

    def paint(self, painter: QPainter, scene: Scene, spare: float) -> Layout | None:
        """Paint the scene, and return its layout unless that is behind a gesture."""
        layout = self.layout(scene, spare, exact=False)
        painter.drawPixmap(0, 0, self._pixmap)
        if self._drawn is None or self._drawn[0] == scene:
            return layout
        shift, theme = self._drawn[0].camera.inverse().then(scene.camera), theme_of(self._widget)
        width, height, ratio = layout.view.width, layout.view.height, self._pixmap.devicePixelRatio()
        left, stretch = (shift.x, shift.scale) if scene.on_map else (0.0, 1.0)
        painter.setClipRect(QRectF(0, 0, width, height))
        painter.fillRect(QRectF(0, 0, width, height), QColor(*(theme.sea if scene.on_map else theme.paper)))
        target = QRectF(left, shift.y, width * stretch, height * shift.scale)
        painter.drawPixmap(target, self._pixmap, QRectF(0, 0, width * ratio, height * ratio))
        painter.setClipping(False)
        return None

    def _draw(self, scene: Scene, theme: Theme, spare: float) -> Layout:
        widget, started = self._widget, perf_counter()
        self._pixmap = QPixmap(widget.size() * widget.devicePixelRatioF())
        self._pixmap.setDevicePixelRatio(widget.devicePixelRatioF())
        self._pixmap.fill(QColor(*theme.paper))
        with QPainter(self._pixmap) as painter:
            layout = scene.draw(QtCanvas(painter, widget.font()), theme, box_of(widget), spare=spare)
        self._seconds = perf_counter() - started
        return layout
