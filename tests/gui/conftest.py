from pathlib import Path

import pytest
from PySide6.QtCore import QObject, QUrl, Slot
from PySide6.QtGui import QDesktopServices

from scnd_desk.gui.main_window import MainWindow
from tests.support.desk import Desk


@pytest.fixture
def start_desk(qapp, qtbot, tmp_path, desk_home):
    """Start the window, as often as a test likes, on the same settings."""
    palette, font = qapp.palette(), qapp.font()

    def start():
        window = MainWindow()
        qtbot.addWidget(window)
        window.resize(1366, 700)
        window.show()
        return Desk(window, qtbot, tmp_path)

    yield start
    qapp.setStyleSheet("")
    qapp.setPalette(palette)
    qapp.setFont(font)


@pytest.fixture
def desk(start_desk):
    return start_desk()


@pytest.fixture
def launched(qapp):
    """The files handed to the system to open."""
    paths = []

    class Handler(QObject):
        @Slot(QUrl)
        def handle(self, url):
            paths.append(Path(url.toLocalFile()))

    handler = Handler()
    QDesktopServices.setUrlHandler("file", handler, "handle")
    yield paths
    QDesktopServices.unsetUrlHandler("file")
