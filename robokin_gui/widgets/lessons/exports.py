"""Taking things out for slides: pictures, LaTeX and the branch table."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QDialogButtonBox, QFormLayout

from robokin_gui.formats.export.latex import dh_latex, matrix_latex
from robokin_gui.formats.files import atomic_writer, write_csv
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh_derivation import dh_table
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


class PictureDialog(QDialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self._context = context
        self.setWindowTitle("Export a picture")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.sizes = QComboBox()
        self.backgrounds = QComboBox()
        self.sizes.addItems(list(_SIZES.values()))
        self.sizes.setCurrentIndex(1)
        self.backgrounds.addItems(list(_BACKGROUNDS.values()))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(lambda: context.attempt(self._save))
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Size", self.sizes)
        form.addRow("&Background", self.backgrounds)
        form.addRow(buttons)

    def _save(self) -> None:
        context = self._context
        size = list(_SIZES)[self.sizes.currentIndex()]
        background = list(_BACKGROUNDS)[self.backgrounds.currentIndex()]
        self.accept()
        if path := context.ask_save_path("Export a picture", f"{context.session.state.robot.name}.png", "PNG (*.png)"):
            save_picture(context, path, size, background)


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
        Action("export-branches", "File/Export", "&Branch table (CSV)…", export_branches),
        *(
            Action(f"latex-{key}", "Edit/Copy as LaTeX", text, partial(copy, latex))
            for key, (text, latex) in sources.items()
        ),
    ]
