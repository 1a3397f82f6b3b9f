"""Asks for the values of a xacro file's arguments."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from robokin_gui.formats.description import Argument
from robokin_gui.widgets.controls.basic import column, label, plain_tip, scrolling, widget_of

_WIDTH = 460
_MOST_HEIGHT = 420


class XacroDialog(QDialog):
    def __init__(
        self, parent: QWidget, path: Path, arguments: Sequence[Argument], accept: Callable[[dict[str, str]], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Xacro arguments")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fields: dict[str, QLineEdit] = {}
        form = QFormLayout()
        form.setContentsMargins(0, 4, 4, 4)
        for argument in arguments:
            form.addRow(label(argument.name[:40], "accent" if argument.needed else ""), self._editor(argument))
        needed = ", ".join(argument.name for argument in arguments if argument.needed)
        request = f"{path.name} needs a value for {needed:.300}." if needed else f"{path.name} takes these arguments."
        self.request = label(request, wrap=True)
        fields = widget_of(form)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: accept({name: field.text().strip() for name, field in self.fields.items()}))
        self.setLayout(column(self.request, scrolling(fields), buttons, margin=12))
        self.ensurePolished()
        around = self.request.heightForWidth(_WIDTH - 24) + buttons.sizeHint().height() + 44
        self.resize(_WIDTH, min(fields.sizeHint().height(), _MOST_HEIGHT) + around)

    def _editor(self, argument: Argument) -> QWidget:
        editor: QWidget
        if argument.choices:
            editor = QComboBox(editable=True)
            editor.addItems(argument.choices)
            field = editor.lineEdit() or QLineEdit()
        else:
            editor = field = QLineEdit(argument.value)
        editor.setAccessibleName(argument.name)
        editor.setToolTip(plain_tip(f"The value of $(arg {argument.name})"))
        self.fields[argument.name] = field
        return editor
