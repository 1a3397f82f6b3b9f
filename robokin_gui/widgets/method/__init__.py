"""The Method tab, which shows how an answer is reached.

`table` lists the methods. Each has a `MethodView`, which holds its controls and writes its work onto a `Page`.
Formulas are derived in the background by `derivations`, and written with their numbers by `equations` and `matrices`.
None of it is imported until the tab is first chosen.
"""

from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Feature, Panel


def _make_tab(context: Context) -> Panel:
    from robokin_gui.widgets.method.tab import MethodTab

    return MethodTab(context)


def _start(context: Context) -> None:
    def follow(snapshot: Snapshot) -> None:
        if snapshot.display.tab == "method":
            from robokin_gui.widgets.method.figures import Figures

            context.service(Figures).follow(snapshot)

    context.watchers.append(follow)


FEATURE = Feature("method", "Method", _make_tab, _start)
