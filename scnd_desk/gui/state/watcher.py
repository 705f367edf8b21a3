"""Noticing that a file was saved."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

Stamp = tuple[int, int] | None

_SETTLE_MS = 300


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class SaveWatcher(QObject):
    """Excel saves by renaming a new file over the old, so the folder is watched too, and a save is left to settle."""

    saved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path: Path | None = None
        self._seen: Stamp = None
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._compare)
        self._system = QFileSystemWatcher(self)
        self._system.fileChanged.connect(lambda: self._settle.start())
        self._system.directoryChanged.connect(lambda: self.look())

    def watch(self, path: Path | None, seen: Stamp = None) -> None:
        """Watch `path`, or nothing. `seen` is its stamp from just before it was last read."""
        if watched := self._system.files() + self._system.directories():
            self._system.removePaths(watched)
        self._path, self._seen = path, seen
        if path is not None:
            self._system.addPaths([str(path), str(path.parent)])
            self.look()

    def look(self) -> None:
        """Check soon. Some network drives send no events, so the window also calls this when it comes to the front."""
        if not self._settle.isActive():  # a busy folder must not put the check off for ever
            self._settle.start()

    def _compare(self) -> None:
        if self._path is not None and (now := stamp(self._path)) != self._seen:
            self._seen = now
            self.saved.emit()
