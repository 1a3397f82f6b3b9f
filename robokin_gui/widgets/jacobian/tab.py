"""The Jacobian tab: a switch for each page, that page's controls, and what it writes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from robokin_gui.session.jacobian.settings import PageId
from robokin_gui.session.jacobian.work import adjust, jacobian_work
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, column, row
from robokin_gui.widgets.jacobian.determinant import DeterminantView
from robokin_gui.widgets.jacobian.joint_map import MapView
from robokin_gui.widgets.jacobian.matrix import MatrixView
from robokin_gui.widgets.jacobian.spot_buttons import SpotButtons
from robokin_gui.widgets.jacobian.vectors import ForceView, VelocityView
from robokin_gui.widgets.jacobian.view import JacobianView
from robokin_gui.widgets.method.sheets import Sheets


class _Page(NamedTuple):
    title: str
    tip: str
    view: Callable[[Context], JacobianView]


_PAGES: dict[PageId, _Page] = {
    "matrix": _Page("Matrix", "J in numbers and symbols, and each column on the arm", MatrixView),
    "determinant": _Page("det J", "The determinant's factors, and the singularity of each", DeterminantView),
    "velocity": _Page("Velocity", "The joint rates for a velocity of the tool", VelocityView),
    "force": _Page("Force", "The joint torques for a force at the tool", ForceView),
    "map": _Page("Map", "Singularities, limits, branches and paths over two joints", MapView),
}


class JacobianTab(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.switches = {key: button(page.title, page.tip, partial(self._open, key)) for key, page in _PAGES.items()}
        self.views = {key: page.view(context) for key, page in _PAGES.items()}
        self.sheets = Sheets("Summary of the Jacobian", "The Jacobian")
        self.setLayout(column(row(*self.switches.values()), *self.views.values(), self.sheets, margin=6))
        self._shown: PageId | None = None
        self._summary_buttons = SpotButtons(self.sheets.summary, after=self.sheets.scroller)
        self._page_buttons = SpotButtons(self.sheets.page, after=self.sheets.scroller)

        for switch in self.switches.values():
            switch.setCheckable(True)
        for view in self.views.values():
            view.outdated.connect(self._rewrite)
        self.sheets.outdated.connect(self._rewrite)
        self.sheets.hovered.connect(lambda slot: self.views[context.session.display.jacobian.page].point_at(slot))
        self.sheets.page.drag_began.connect(context.session.begin_drag)
        self.sheets.page.drag_ended.connect(context.session.end_drag)

    def refresh(self, snapshot: Snapshot) -> None:
        key = snapshot.display.jacobian.page
        view = self.views[key]
        if key != self._shown:
            self._show_controls(key)
        elif snapshot.moving and self.sheets.is_fresh and not view.follows_every_frame:
            return
        summary, page = self.sheets.writers(self.context.theme)
        view.write(summary, page, jacobian_work(snapshot))
        state = snapshot.state
        self.sheets.show_writing(summary, page, (key, state.opening, state.lesson.index))
        self._summary_buttons.cover(summary.spots if view.has_keyboard_spots else ())
        self._page_buttons.cover(page.spots if view.has_keyboard_spots else ())

    def _show_controls(self, shown: PageId) -> None:
        self._shown = shown
        for key, view in self.views.items():
            self.switches[key].setChecked(key == shown)
            view.setVisible(key == shown and view.layout() is not None)

    def _rewrite(self) -> None:
        if self.isVisible():
            self.refresh(self.context.session.snapshot)

    def _open(self, key: PageId) -> None:
        adjust(self.context.session, page=key)
        self.switches[key].setChecked(True)
