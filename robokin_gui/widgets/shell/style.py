"""The widgets' palette and style sheet, made from a theme and a font size."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from robokin_gui.scene.theme import Theme

_SHEET = """
QWidget {{ font-size: {size}px; }}
*[role="heading"] {{ color: {t.muted}; font-weight: bold; font-size: {small}px; }}
*[role="lesson-title"] {{ color: {t.accent}; font-weight: bold; font-size: {note}px; }}
*[role="note"] {{ font-size: {note}px; }}
#lesson {{ background: {t.field}; border-bottom: 1px solid {t.border}; }}
#question {{ border-left: 1px solid {t.border}; }}
*[role="task"] {{ font-weight: bold; }}
QLineEdit[role="cell"], QLineEdit[role="blamed"] {{ border: 1px solid {t.grid}; border-radius: 3px; padding: 2px; }}
QLineEdit[role="cell"]:focus {{ border-color: {t.accent}; }}
QLineEdit[role="blamed"] {{ color: {t.warning}; border: 2px solid {t.warning}; padding: 1px; }}
*[role="muted"] {{ color: {t.muted}; }}
*[role="accent"] {{ color: {t.accent}; }}
*[role="warning"] {{ color: {t.warning}; }}
*[role="violation"] {{ color: {t.violation}; }}
QPushButton {{ background: {t.field}; border: 1px solid {t.border}; border-radius: 4px; padding: 3px 8px; }}
QPushButton:hover, QPushButton:focus, QPushButton:checked {{ border-color: {t.accent}; }}
QPushButton:pressed, QPushButton:checked {{ background: {t.border}; }}
QPushButton:checked:focus {{ border-color: {t.text}; }}
#focus-ring {{ border: 2px solid {t.accent}; }}
QPushButton:disabled {{ color: {t.grid}; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{
    width: 12px; height: 12px; background: {t.field}; border: 1px solid {t.grid}; border-radius: 2px;
}}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QRadioButton::indicator:checked {{
    width: 6px; height: 6px; background: {t.field}; border: 4px solid {t.accent}; border-radius: 7px;
}}
QSlider {{ min-height: 18px; }}
QSlider::groove {{ height: 4px; background: {t.border}; }}
QSlider::sub-page {{ background: {t.accent}; }}
QSlider::handle {{
    width: 12px; margin: -6px 0; border: 2px solid {t.window}; border-radius: 8px; background: {t.text};
}}
QSlider::handle:focus {{ border-color: {t.accent}; }}
QToolBar {{ border: none; border-bottom: 1px solid {t.border}; padding: 3px 6px; spacing: 3px; }}
QToolBar QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px 4px; font-size: {bar}px; }}
QToolBar QToolButton:hover, QToolBar QToolButton:focus {{ border-color: {t.grid}; }}
QToolBar QToolButton:checked {{ background: {t.field}; border-color: {t.accent}; }}
QToolBar QToolButton::menu-indicator {{ image: none; }}
QToolBar::separator {{ background: {t.border}; width: 1px; margin: 4px 6px; }}
QSplitter::handle {{ background: {t.border}; }}
QStatusBar {{ border-top: 1px solid {t.border}; }}
QStatusBar::item {{ border: none; }}
QTreeWidget {{ border: none; }}
QHeaderView::section {{
    background: {t.window}; color: {t.muted}; border: none; border-bottom: 1px solid {t.border}; padding: 3px;
}}
QTabWidget::pane {{ border: none; border-top: 1px solid {t.border}; }}
QTabBar::tab {{ color: {t.muted}; padding: 6px 4px; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {t.text}; border-bottom-color: {t.accent}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ color: {t.accent}; }}
QMenu {{ background: {t.window}; border: 1px solid {t.grid}; padding: 3px; }}
QMenu::item:selected {{ background: {t.accent}; color: {t.field}; }}
QMenu::item:disabled {{ color: {t.grid}; }}
QMenu::separator {{ background: {t.border}; height: 1px; margin: 3px 6px; }}
QToolTip {{ background: {t.field}; color: {t.text}; border: 1px solid {t.border}; padding: 3px; }}
"""
FONT_PIXELS = 12


def note_pixels(size: int) -> int:
    """The size of a lesson's note beside type of this size. It is much larger in Present mode."""
    return round(size * (1.17 if size == FONT_PIXELS else 1.4))


def apply_style(window: QWidget, theme: Theme, size: int) -> None:
    palette = QPalette(QColor(theme.window))
    role = QPalette.ColorRole
    colours = {
        theme.window: (role.Window, role.Button, role.AlternateBase),
        theme.field: (role.Base, role.ToolTipBase, role.HighlightedText),
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.accent: (role.Highlight, role.Link, role.Accent),
        theme.muted: (role.PlaceholderText,),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.grid))
    QApplication.setPalette(palette)
    note = note_pixels(size)
    window.setStyleSheet(
        _SHEET.format(t=theme, size=size, small=size - 1, note=note, bar=max(FONT_PIXELS, int(size / 1.15)))
    )
