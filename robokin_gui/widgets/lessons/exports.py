"""Taking things out for slides: pictures, drawings, LaTeX and the branch table."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout

from robokin_gui.formats.export.latex import dh_latex, matrix_latex
from robokin_gui.formats.files import atomic_writer, write_csv, write_text
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.scene.theme import ON_PAPER
from robokin_gui.session.branch_lines import spreadsheet_rows
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.actions import Action

_SIZES = {
    (1280, 720): "1280 × 720",
    (1920, 1080): "1920 × 1080",
    (3840, 2160): "3840 × 2160 (4K)",
    (2160, 2160): "2160 × 2160",
}
_BACKGROUNDS = {"white": "White", "transparent": "Transparent", "theme": "As on screen"}


def write_png(image: QImage, path: Path) -> None:
    encoded = QBuffer()
    QImageWriter(encoded, b"png").write(image)
    with atomic_writer(path) as file:
        file.write(encoded.data().data())


def save_picture(context: Context, path: Path, size: tuple[int, int], background: str) -> None:
    write_png(context.view.picture(*size, background, context.session.snapshot), path)
    context.messages.say(f"Saved {path.name}.")


def save_drawing(context: Context, path: Path, background: str, floor: bool) -> None:
    """The view as SVG, in the schematic style whichever is shown. A workspace map is no line drawing."""
    from robokin_gui.scene.svg.drawing import svg_text  # not at start-up, which it would slow

    snapshot = context.session.snapshot
    layers = (snapshot.display.layers | {"schematic"}) - {"workspace"}
    schematic = replace(snapshot, display=replace(snapshot.display, layers=layers))
    on_screen = context.view.stage
    theme = on_screen.theme if background == "theme" else ON_PAPER
    stage = replace(on_screen, snapshot=schematic, theme=theme, hovered=None, exporting=True)
    write_text(path, svg_text(context.view.sketch(stage), stage, background == "transparent", floor))
    if snapshot.shows("workspace"):
        context.messages.say(f"Saved {path.name}, without the workspace map. A PNG picture keeps that.")
    else:
        context.messages.say(f"Saved {path.name}.")


class _ViewDialog(QDialog):
    """Asks how to export the view."""

    def __init__(self, context: Context, title: str, save: Callable[[], None]) -> None:
        super().__init__(context.window)
        self._context = context
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.backgrounds = QComboBox()
        self.backgrounds.addItems(list(_BACKGROUNDS.values()))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(lambda: context.attempt(save))
        buttons.rejected.connect(self.reject)
        self._form = QFormLayout(self)
        self._form.addRow("&Background", self.backgrounds)
        self._form.addRow(buttons)

    @property
    def _background(self) -> str:
        return list(_BACKGROUNDS)[self.backgrounds.currentIndex()]

    def _close_and_ask_path(self, suffix: str) -> Path | None:
        """Read the choices first: closing deletes the dialog."""
        title = self.windowTitle()
        name = f"{self._context.session.state.robot.name}.{suffix}"
        self.accept()
        return self._context.ask_save_path(title, name, f"{suffix.upper()} (*.{suffix})")


class PictureDialog(_ViewDialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Export a picture", self._save)
        self.sizes = QComboBox()
        self.sizes.addItems(list(_SIZES.values()))
        self.sizes.setCurrentIndex(1)
        self._form.insertRow(0, "&Size", self.sizes)
        self.setTabOrder(self.sizes, self.backgrounds)

    def _save(self) -> None:
        size = list(_SIZES)[self.sizes.currentIndex()]
        background = self._background
        if path := self._close_and_ask_path("png"):
            save_picture(self._context, path, size, background)


class DrawingDialog(_ViewDialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Export a schematic drawing", self._save)
        self.floor = QCheckBox("With the &floor's grid")
        self._form.insertRow(1, self.floor)
        self.setTabOrder(self.backgrounds, self.floor)

    def _save(self) -> None:
        floor = self.floor.isChecked()
        background = self._background
        if path := self._close_and_ask_path("svg"):
            save_drawing(self._context, path, background, floor)


def slide_actions(context: Context) -> list[Action]:
    session = context.session

    def export_branches() -> None:
        if path := context.ask_save_path("Export the branches", "branches.csv", "CSV (*.csv)"):
            write_csv(path, spreadsheet_rows(session.snapshot))
            context.messages.say(f"Saved {path.name}.")

    def pose(matrix: Array) -> str:
        shown = np.array(matrix)
        shown[:3, 3] *= session.display.units.length.scale
        return matrix_latex(shown)

    def links() -> str:
        robot = session.state.robot
        q = session.state.q
        matrices = dh_table(robot).moved(robot.chain.coupling @ q).matrices()
        return " \\\\\n".join(f"A_{{{number}}} = {pose(matrix)}" for number, matrix in enumerate(matrices, 1))

    def table() -> str:
        robot = session.state.robot
        units = session.display.units
        return dh_latex(dh_table(robot), robot.chain.coupling, units.length_name, units.angle_name)

    sources: dict[str, tuple[str, Callable[[], str]]] = {
        "tool": ("The tool's matrix", lambda: pose(session.snapshot.tool)),
        "target": ("The target's matrix", lambda: pose(session.state.target)),
        "links": ("Each link's matrix", links),
        "jacobian": (
            "The Jacobian (metres, radians)",
            lambda: matrix_latex(session.state.robot.jacobian(session.state.q)),
        ),
        "dh": ("The DH table", table),
    }

    def copy(latex: Callable[[], str]) -> None:
        QApplication.clipboard().setText(latex())
        context.messages.say("The LaTeX is on the clipboard.")

    return [
        Action(
            "export-picture",
            "File/Export",
            "&Picture (PNG)…",
            lambda: PictureDialog(context).open(),
            ("Ctrl+P",),
            "Export a picture",
        ),
        Action(
            "export-drawing",
            "File/Export",
            "Schematic &drawing (SVG)…",
            lambda: DrawingDialog(context).open(),
            tip="Export the view in the schematic style, as shapes and text that can be scaled and edited",
        ),
        Action("export-branches", "File/Export", "&Branch table (CSV)…", export_branches),
        *(
            Action(f"latex-{key}", "Edit/Copy as LaTeX", text, partial(copy, latex))
            for key, (text, latex) in sources.items()
        ),
    ]
