import re
import runpy
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

PACKAGING = Path(__file__).parents[2] / "packaging"
system = SimpleNamespace(**runpy.run_path(str(PACKAGING / "system_libraries.py")))
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")


@pytest.mark.parametrize(
    ("manager", "packages"),
    [
        ("apt-get", ["fonts-dejavu-core", "libxcb-cursor0"]),
        ("pacman", ["ttf-dejavu", "xcb-util-cursor"]),
        ("dnf", ["dejavu-sans-fonts", "libxcb-cursor.so.0()(64bit)"]),
    ],
)
def test_names_each_systems_packages(manager, packages):
    assert system.packages_for(manager, [system.FONT, "libxcb-cursor.so.0"]) == packages


@on_linux
def test_tells_a_present_library_from_a_missing_one():
    assert system.is_present("libm.so.6")
    assert not system.is_present("libnothing-of-the-kind.so.0")


@on_linux
def test_an_ordinary_user_gets_the_command_to_run(monkeypatch, capsys):
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    system.install("apt-get", ["libegl1", "libgl1"])
    command = "sudo apt-get update && sudo apt-get install -y --no-install-recommends libegl1 libgl1"
    assert command in capsys.readouterr().out


@on_linux
@pytest.mark.skipif(not shutil.which("objdump"), reason="needs objdump")
def test_the_list_covers_what_qt_links_to():
    libraries = Path(find_spec("PySide6").origin).with_name("Qt") / "lib"
    files = [libraries / f"libQt6{name}.so.6" for name in ("Gui", "DBus", "XcbQpa")]
    linked = set(
        re.findall(
            r"NEEDED\s+(lib(?:x|X|E?GL|dbus|font)\S*)", subprocess.check_output(["objdump", "-p", *files], text=True)
        )
    )
    assert linked - system.LIBRARIES.keys() <= {"libxcb.so.1", "libxcb-render.so.0"}  # the others bring these along


def test_an_unknown_command_prints_the_usage_and_installs_nothing():
    done = subprocess.run([sys.executable, PACKAGING / "start.py", "dance"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "python packaging/start.py test" in done.stdout and "Installing" not in done.stdout
