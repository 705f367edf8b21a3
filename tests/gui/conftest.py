from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QObject, QUrl, Slot
from PySide6.QtGui import QDesktopServices

from scnd_desk.gui.main_window import MainWindow
from tests.support.desk import Desk


@pytest.fixture(scope="module")
def themed_app(qapp):
    """The window dresses the whole application, which other tests must find as it was."""
    palette, font = qapp.palette(), qapp.font()
    yield qapp
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qapp.setStyleSheet("")
    qapp.setPalette(palette)
    qapp.setFont(font)


@pytest.fixture
def start_desk(themed_app, qtbot, tmp_path):
    """Start the window, as often as a test likes, on the same settings."""
    themed_app.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def start():
        window = MainWindow()
        # With its workbook closed, the window has no plan to spend time keeping.
        qtbot.addWidget(window, before_close_func=lambda window: window.book.close())
        window.resize(1366, 700)
        window.show()
        return Desk(window, qtbot, tmp_path)

    return start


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
