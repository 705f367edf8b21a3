"""All the work on an open workbook, put together."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from scnd_desk.gui.faults import log
from scnd_desk.gui.state.book import Book
from scnd_desk.gui.state.planning import Planning
from scnd_desk.gui.state.saving import Saving
from scnd_desk.gui.state.shelf import Shelf
from scnd_desk.gui.state.studying import Studying
from scnd_desk.workbook.write import OutputError

_PATIENCE_SECONDS = 10


class Session(QObject):
    changed = Signal()
    kept = Signal(Path)  # scenarios that never reached a workbook that is now closed

    def __init__(self, book: Book, parent: QObject) -> None:
        super().__init__(parent)
        self.book = book
        self.planning = Planning(book, self)
        self.shelf = Shelf(book, self)
        self.studying = Studying(book, self.planning, self.shelf, self)
        self.saving = Saving(book, self.planning, self.shelf, self.studying, self)
        self.searches = (self.planning.solver, self.studying.worker, self.planning.comparer)
        for part in (book, book.reader, self.planning, self.shelf, self.studying, self.saving.writer, *self.searches):
            part.changed.connect(self.changed)
        book.leaving.connect(self._leave)

    @property
    def has_plan(self) -> bool:
        return self.planning.answer is not None and self.planning.answer.result.plan is not None

    @property
    def searching(self) -> bool:
        return any(worker.busy for worker in self.searches)

    def stop(self) -> None:
        for worker in self.searches:
            worker.stop()

    def shut_down(self) -> Path | None:
        """End every job in a fixed order, and return where unsaved work was kept, if there was any."""
        self.blockSignals(True)
        self.stop()
        self.saving.writer.stop()
        self.planning.solver.finish(_PATIENCE_SECONDS)
        self._finish_writing()
        for worker in (*self.searches, self.book.reader):
            worker.cancel()
            worker.finish(_PATIENCE_SECONDS)
        return self._keep(plan_too=True)

    def _leave(self) -> None:
        if self.shelf.unsaved and (path := self._keep(plan_too=False)):
            self.kept.emit(path)

    def _finish_writing(self) -> None:
        while self.saving.writer.busy:
            self.saving.writer.finish()

    def _keep(self, *, plan_too: bool) -> Path | None:
        try:
            return self.saving.keep_unsaved(plan_too=plan_too)
        except OutputError as error:
            log.error("Unsaved work could not be kept: %s", error)
            return None
