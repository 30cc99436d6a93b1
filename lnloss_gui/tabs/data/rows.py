"""The preview of the rows, in which any one can be left out or put back."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QIntValidator, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QTabBar, QWidget

from lnloss.arrays import Ints
from lnloss.presentation.blocks import Grid
from lnloss.presentation.data.rows import RowOffer, row_offer
from lnloss.presentation.data.survey import Survey
from lnloss.settings.claims import RowChoices
from lnloss_gui.document import Document
from lnloss_gui.widgets.basics import Label, button, column, row
from lnloss_gui.widgets.grid_view import GridView

ALL, EXCLUDED = 0, 1


@dataclass(frozen=True, eq=False)
class Page:
    places: Ints  # in the table
    grid: Grid


class RowsView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._survey: Survey | None = None
        self._pages: tuple[Page, ...] = ()
        self._offer = RowOffer("")
        self.bar = QTabBar(expanding=False, usesScrollButtons=False)
        self.bar.setAccessibleName("Rows to show")
        self.bar.addTab("All rows")
        self.bar.addTab("Left out")
        self.finder = QLineEdit(placeholderText="Go to row")
        self.finder.setAccessibleName("Go to row")
        self.finder.setValidator(QIntValidator(0, 999_999_999, self))
        self.finder.setMaximumWidth(100)
        self.view, self.verdict = GridView(selectable=True), Label(style="muted")
        self.verdict.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.change = button("Leave out", self._change)
        self.change.setToolTip("Delete leaves the selected row out, and Insert puts it back")
        beneath = row(self.verdict, self.change)
        beneath.setStretch(0, 1)
        self.view.add(beneath)
        layout = column(self, spacing=4)
        layout.addLayout(row(self.bar, None, self.finder))
        layout.addWidget(self.view, 1)
        self.bar.currentChanged.connect(self._turn)
        self.finder.returnPressed.connect(self._find)
        self.view.row_selected.connect(self._describe)
        self.view.table.installEventFilter(self)
        self.view.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.table.customContextMenuRequested.connect(self._pop_up)
        self.menu = QMenu(self)
        self._menu_change = self.menu.addAction("", self._change)
        self._menu_reset = self.menu.addAction("Clear all choices made by hand", self._clear_choices)

    def show_rows(self, survey: Survey, pages: tuple[Page, Page]) -> None:
        if self._survey and self._survey.table is not survey.table:
            self._pages = ()
            self.bar.setCurrentIndex(ALL)
            self.view.select_row(None)
            self.view.table.scrollToTop()
        self._survey, self._pages = survey, pages
        self.bar.setTabText(ALL, f"All rows ({pages[ALL].places.size:,})")
        self.bar.setTabText(EXCLUDED, f"Left out ({pages[EXCLUDED].places.size:,})" if survey.claims else "Left out")
        self.view.show_grid(self._page.grid)
        self._describe()

    def show_excluded(self) -> None:
        self.bar.setCurrentIndex(EXCLUDED)
        self.view.table.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or event.isAutoRepeat():
            return False
        keys = {Qt.Key.Key_Delete.value: self._offer.leave_out, Qt.Key.Key_Insert.value: self._offer.put_back}
        if event.key() not in keys:
            return False
        self._apply(keys[event.key()])
        return True

    @property
    def _page(self) -> Page:
        return self._pages[self.bar.currentIndex()]

    def _turn(self) -> None:
        if self._pages:
            self.view.select_row(None)
            self.view.show_grid(self._page.grid)
            self._describe()

    def _find(self) -> None:
        number, readable = self.finder.locale().toInt(self.finder.text())
        if self._survey and readable:
            self.bar.setCurrentIndex(ALL)
            numbers = self._survey.table.row_numbers
            self.view.select_row(min(int(np.searchsorted(numbers, number)), numbers.size - 1))
            self.view.table.setFocus()
            self._describe()

    def _describe(self) -> None:
        selected = self.view.selected_row()
        if self._survey is None or selected is None:
            self._offer = RowOffer("Select a row to leave it out or put it back.")
        else:
            self._offer = row_offer(self._survey, int(self._page.places[selected]))
        self.verdict.setText(self._offer.text)
        can_change = bool(self._offer.leave_out or self._offer.put_back)
        for control in (self.change, self._menu_change):
            control.setText("Leave out" if self._offer.leave_out or selected is None else "Put back")
            control.setEnabled(can_change)

    def _pop_up(self, at: QPoint) -> None:
        self._menu_reset.setEnabled(self._document.analysis.rows != RowChoices())
        self.menu.popup(self.view.table.viewport().mapToGlobal(at))

    def _change(self) -> None:
        self._apply(self._offer.leave_out or self._offer.put_back)

    def _clear_choices(self) -> None:
        self._document.edit(rows=RowChoices())

    def _apply(self, rows: RowChoices | None) -> None:
        survey, document = self._survey, self._document
        # An offer made before the last change would undo that change.
        if rows and survey and survey.table is document.table and survey.analysis.rows == document.analysis.rows:
            document.edit(rows=rows)
