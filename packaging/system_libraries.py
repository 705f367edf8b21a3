"""What Qt needs from a Linux system, and how to install it. Uses the standard library only."""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import subprocess
import sys

INSTALLERS = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "pacman": ["-S", "--needed", "--noconfirm"],
    "zypper": ["--non-interactive", "install"],
}
FONT = "a font"
FONT_PACKAGES = {"dnf": "dejavu-sans-fonts", "zypper": "dejavu-fonts"}

# Each library, with its package on Debian or Ubuntu and on Arch. dnf and zypper find a package by the library's name.
ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libgthread-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    FONT: ("fonts-dejavu-core", "ttf-dejavu"),
}
FOR_A_WINDOW = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
LIBRARIES = ALWAYS | FOR_A_WINDOW


def provide_qt_libraries() -> set[str]:
    """Install what is missing if this is root, or else print the command. Return what is missing still."""
    missing = [name for name in LIBRARIES if not is_present(name)] if sys.platform == "linux" else []
    if not missing:
        return set()
    print(f"Qt needs these from the system: {', '.join(missing)}.", flush=True)
    if manager := package_manager():
        install(manager, packages_for(manager, missing))
    else:
        print("Install them with your system's package manager.")
    return {name for name in missing if not is_present(name)}


def is_present(name: str) -> bool:
    if name == FONT:
        folders = ["/usr/share/fonts", "/usr/local/share/fonts", os.path.expanduser("~/.local/share/fonts")]
        files = (file for folder in folders for _, _, files in os.walk(folder) for file in files)
        return any(file.lower().endswith((".ttf", ".otf", ".ttc")) for file in files)
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def package_manager() -> str | None:
    return next(filter(shutil.which, INSTALLERS), None)


def packages_for(manager: str, libraries: list[str]) -> list[str]:
    if manager in FONT_PACKAGES:
        return [FONT_PACKAGES[manager] if name == FONT else f"{name}()(64bit)" for name in libraries]
    return sorted({LIBRARIES[name][manager == "pacman"] for name in libraries})


def install_commands(manager: str, packages: list[str]) -> list[list[str]]:
    return [["apt-get", "update"]] * (manager == "apt-get") + [[manager, *INSTALLERS[manager], *packages]]


def install(manager: str, packages: list[str]) -> None:
    """Install the packages if this is root. Otherwise, or on failure, print the command."""
    commands = install_commands(manager, packages)
    if os.geteuid() == 0:
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        # One unreachable source fails the update, though the install may not need it.
        outcomes = [subprocess.call(command, env=quiet) for command in commands]
        if outcomes[-1] == 0:
            return
    line = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
    print(f"To install them, run:\n\n    {line}\n", flush=True)
