"""Whether a window can be shown at all. Qt aborts the process where it cannot, so ask first."""

import os
import sys

NO_DISPLAY = (
    "SCND Desk cannot open its window, because there is no display.\n"
    "Start it from a desktop, or solve without a window:  scnd solve WORKBOOK.xlsx"
)


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
