"""The folder for what outlives a run: the preferences, copies of unsaved work, and the log."""

import logging
import os
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QStandardPaths


def home_folder() -> Path:
    """ROBOKIN_HOME, or the platform's place for settings."""
    settings = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    folder = Path(os.environ.get("ROBOKIN_HOME") or Path(settings) / "robokin")
    with suppress(OSError):  # the program runs without it, and only remembers nothing
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def start_log() -> str:
    """Send unexpected exceptions to a file. Returns its path, or nothing if they go to standard error instead."""
    path = home_folder() / "robokin.log"
    try:
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    except OSError:
        return ""
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.getLogger("robokin").addHandler(handler)
    return str(path)
