"""Starting Qt and OpenGL, with a sentence instead of an abort where either is missing."""

import os
import sys

from PySide6.QtCore import QCoreApplication, QMessageLogContext, Qt, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from robokin_gui.errors import RobokinError

_GL_VERSION = (3, 3)


def prepare_qt() -> None:
    """What must be set before the application exists."""
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    surface = QSurfaceFormat()
    surface.setVersion(*_GL_VERSION)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setDepthBufferSize(24)
    QSurfaceFormat.setDefaultFormat(surface)
    # Background work hands the interpreter lock back within this time, so that it cannot stall a frame.
    sys.setswitchinterval(0.0005)


def start_application() -> QApplication:
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        prepare_qt()
        application = _quietly_started()
    application.setApplicationName("RoboKin")
    application.setStyle("Fusion")
    return application


def _quietly_started() -> QApplication:
    warnings: list[str] = []

    def listen(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
        warnings.append(" ".join(text.split()))
        if kind == QtMsgType.QtFatalMsg:  # Qt aborts as soon as this returns
            print(f"robokin: cannot open a window: {warnings[0]}", file=sys.stderr, flush=True)
            os._exit(1)

    qInstallMessageHandler(listen)
    try:
        application = QApplication(["robokin"])
        context, surface = QOpenGLContext(), QOffscreenSurface()
        surface.create()
        made = context.create() and context.makeCurrent(surface)
        if not made or context.isOpenGLES() or context.format().version() < _GL_VERSION:
            raise RobokinError("no usable OpenGL: version 3.3 is needed; update the graphics driver, or install Mesa")
        context.doneCurrent()
    finally:
        qInstallMessageHandler(None)
    return application
