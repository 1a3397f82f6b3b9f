"""Starts Qt and OpenGL, with a sentence instead of an abort where either is missing, and suits each system."""

import ctypes
import importlib
import os
import sys

from PySide6.QtCore import QCoreApplication, QMessageLogContext, Qt, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QApplication, QWidget

from robokin_gui.errors import RobokinError

_GL_VERSION = (3, 3)
_NO_OPENGL = "no usable OpenGL: version 3.3 is needed; update the graphics driver, or install Mesa"

# From Windows' winuser.h.
_GWL_STYLE = -16
_WS_BORDER = 0x00800000
_SWP_FRAME_ONLY = 0x0037  # NOSIZE | NOMOVE | NOZORDER | NOACTIVATE | FRAMECHANGED


def prepare_qt() -> None:
    """What must be set before the application exists."""
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    surface = QSurfaceFormat()
    surface.setVersion(*_GL_VERSION)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setDepthBufferSize(24)
    QSurfaceFormat.setDefaultFormat(surface)
    # Background work hands the interpreter lock back within this time, so that it cannot stall a frame.
    # Windows waits in whole milliseconds: given less, a thread that wants the lock would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)


def start_application() -> QApplication:
    """The application, made on the first call. Raises `RobokinError` if the 3D view could not be drawn."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        prepare_qt()
        application = _new_application()
    application.setApplicationName("RoboKin")
    application.setStyle("Fusion")
    return application


def keep_dialogs_above(window: QWidget) -> None:
    """Call this once `window` is full screen.

    Windows can hide menus and dialogs behind an OpenGL window that covers the whole screen. Qt's documentation
    ("Qt for Windows - Specific Issues") advises a one-pixel border. Qt restores the style when full screen ends.
    """
    if sys.platform == "win32":
        user32 = ctypes.windll.user32
        handle = ctypes.c_void_p(window.winId())
        user32.SetWindowLongW(handle, _GWL_STYLE, user32.GetWindowLongW(handle, _GWL_STYLE) | _WS_BORDER)
        user32.SetWindowPos(handle, None, 0, 0, 0, 0, _SWP_FRAME_ONLY)


def _new_application() -> QApplication:
    warnings: list[str] = []

    def listen(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
        warnings.append(" ".join(text.split()))
        if kind == QtMsgType.QtFatalMsg:  # Qt aborts as soon as this returns
            print(f"robokin: cannot open a window: {warnings[0]}", file=sys.stderr, flush=True)
            os._exit(1)

    qInstallMessageHandler(listen)
    try:
        application = QApplication(["robokin"])
        _check_opengl(application.platformName())
    finally:
        qInstallMessageHandler(None)
    return application


def _check_opengl(qt_platform: str) -> None:
    surface = QOffscreenSurface()
    surface.create()
    context = QOpenGLContext()
    made = context.create() and context.makeCurrent(surface)
    if not made or context.isOpenGLES() or context.format().version() < _GL_VERSION:
        raise RobokinError(_NO_OPENGL)
    try:
        _check_pyopengl(qt_platform)
    finally:
        context.doneCurrent()


def _check_pyopengl(qt_platform: str) -> None:
    """The view draws through PyOpenGL, which loads a library of its own choice and may not see Qt's context there.

    That happens with Qt's software fallback on Windows. On Linux, PyOpenGL 3 would go by the desktop's type, so it is
    told what Qt has chosen.
    """
    if sys.platform == "linux":
        uses_glx = qt_platform == "xcb" and os.environ.get("QT_XCB_GL_INTEGRATION") != "xcb_egl"
        os.environ.setdefault("PYOPENGL_PLATFORM", "glx" if uses_glx else "egl")
    importlib.import_module("robokin_gui.scene")  # it sets PyOpenGL's options, which are read on its first import
    try:
        from OpenGL import GL, platform

        is_usable = platform.GetCurrentContext() and GL.glGetString(GL.GL_VERSION) and GL.glGenVertexArrays
    except Exception:  # a missing library gives ImportError, AttributeError, OSError or PyOpenGL's own errors
        is_usable = False
    if not is_usable:
        raise RobokinError(
            "no usable OpenGL: PyOpenGL cannot reach the driver that Qt uses; update the graphics driver and PyOpenGL"
        )
