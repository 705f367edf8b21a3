"""The entry point, in a process of its own."""

import os
import subprocess
import sys
import time

import pytest

from scnd_desk.gui.folders import log_file

only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the other systems always have a display")


def run(*arguments, **environment):
    kept = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    return subprocess.run([sys.executable, *arguments], env=kept | environment, capture_output=True, text=True)


@only_on_linux
@pytest.mark.parametrize("environment", [{}, {"QT_QPA_PLATFORM": "no-such-platform"}])
def test_without_a_display_it_says_so_and_does_not_abort(environment):
    ended = run("-m", "scnd_desk.gui", **environment)
    assert ended.returncode == 2
    assert "cannot open its window" in ended.stderr
    assert "scnd solve" in ended.stderr


def test_the_start_page_needs_no_large_library():
    script = (
        "import sys; from PySide6.QtWidgets import QApplication; import scnd_desk.gui.app;"
        "from scnd_desk.gui.main_window import MainWindow; app = QApplication([]); window = MainWindow();"
        "window.show(); print(sorted({'numpy', 'pandas', 'openpyxl', 'numba', 'highspy'} & set(sys.modules)))"
    )
    assert run("-c", script, QT_QPA_PLATFORM="offscreen").stdout.strip() == "[]"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot ask a process to end")
def test_it_opens_the_example_and_ends_cleanly_while_still_warming_up():
    with subprocess.Popen([sys.executable, "-m", "scnd_desk.gui", "--example"]) as process:
        while process.poll() is None and not (log_file().exists() and "Opening" in log_file().read_text("utf-8")):
            time.sleep(0.05)
        process.terminate()
    assert process.returncode == 0
    assert log_file().read_text("utf-8").endswith("Closed\n")
    assert "ERROR" not in log_file().read_text("utf-8")
