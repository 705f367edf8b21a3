"""What was read from the workbook, or what is wrong with it."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from scnd_desk.gui.controls import put_tabs_after
from scnd_desk.gui.forms import load_form
from scnd_desk.gui.map.view import NetworkView
from scnd_desk.gui.pages.site_link import SiteLink
from scnd_desk.gui.state.listings import input_reports, problem_report
from scnd_desk.gui.state.session import Session
from scnd_desk.gui.widgets.reports import ReportGroup
from scnd_desk.gui.widgets.table import ReportTable
from scnd_desk.gui.widgets.text import figure
from scnd_desk.gui.widgets.tiles import Tile, Tiles
from scnd_desk.model.network import Network, Sites
from scnd_desk.model.problem import Problem
from scnd_desk.model.words import counted

_MOST_WARNING_ROWS = 5


class WorkbookPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        form = self.form = load_form("workbook_page", self)
        self._book = session.book
        self.listed: tuple[Problem, ...] = ()
        self.tiles, self.problems, self.map = Tiles(), ReportTable(), NetworkView()
        self.groups = {title: ReportGroup(title) for title in ("Sites", "Customers", "Lanes", "Settings")}
        form.tiles_slot.addWidget(self.tiles)
        form.problems_slot.addWidget(self.problems)
        form.map_slot.addWidget(self.map)
        for title, group in self.groups.items():
            form.tabs.addTab(group, title)
        put_tabs_after(self.map, form.tabs)
        form.splitter.setSizes([4500, 5500])
        self.link = SiteLink(self.map, list(self.groups.values()), session.planning)
        self.link.picked_on_map.connect(lambda: form.tabs.setCurrentIndex(0))
        session.book.changed.connect(self._refresh)

    def _refresh(self) -> None:
        self._show_problems()
        network = self._book.network
        self.form.splitter.setVisible(network is not None)
        self.tiles.show_tiles(_tiles(network) if network is not None else [])
        if network is not None:
            for report in input_reports(network):
                self.groups[report.title].show_reports([report])
            self.link.show_network(network, None)

    def _show_problems(self) -> None:
        form, problems, errors = self.form, self._book.problems, len(self._book.errors)
        warnings = counted(len(problems) - errors, "warning")
        form.problems_card.setVisible(bool(problems))
        if errors:
            also = f", and {warnings}" if len(problems) > errors else ""
            form.problems_heading.setText(f"{counted(errors, 'problem')} to mend before solving{also}")
            form.problems_advice.setText(
                "Mend the workbook in Excel and save it. This list then brings itself up to date."
            )
        else:
            form.problems_heading.setText(warnings)
            form.problems_advice.setText("The workbook can be solved as it is, but check that it says what you meant.")
        form.marked_button.setEnabled(any(problem.sheet for problem in problems))
        self.listed = problems
        self.problems.filter.clear()
        self.problems.show_report(problem_report(problems))
        # Warnings share the page with the figures, which need the room more. The spare row is for text that wraps.
        self.problems.limit_height(None if errors else min(len(problems) + 1, _MOST_WARNING_ROWS))
        form.column.setStretchFactor(form.problems_card, int(bool(errors)))


def _tiles(network: Network) -> list[Tile]:
    legs = (network.plant_dc, network.dc_customer, network.plant_customer)
    lanes = sum(int(np.count_nonzero(~np.isnan(leg.cost))) for leg in legs)
    estimated = sum(int(np.count_nonzero(leg.estimated & ~np.isnan(leg.cost))) for leg in legs)
    demand = figure(float(network.customers.demand.sum()), "quantity")
    return [
        Tile("Plants", f"{len(network.plants):,}", _capacity(network.plants)),
        Tile("DCs", f"{len(network.dcs):,}", _capacity(network.dcs)),
        Tile("Customers", f"{len(network.customers):,}", f"Total demand {demand}"),
        Tile("Lanes", f"{lanes:,}", f"{estimated:,} estimated from distance" if estimated else "All from filled cells"),
    ]


def _capacity(sites: Sites) -> str:
    total = float(sites.capacity.sum())
    return f"Total capacity {figure(total, 'quantity') if np.isfinite(total) else 'unlimited'}"
