"""The OpenGL surface: it gathers the layers into a sketch and draws it, on screen or into a picture."""

from dataclasses import replace

import numpy as np
from OpenGL import GL
from pyqtgraph.opengl import GLViewWidget
from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QImage, QResizeEvent
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.camera import VIEWS, Camera
from robokin_gui.scene.guard import guarded
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.label_layout import LabelMemory
from robokin_gui.scene.render.labels import Captions
from robokin_gui.scene.render.lettering import as_caption
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.renderer import Renderer
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import ON_PAPER, THEMES, rgba
from robokin_gui.session import sentences
from robokin_gui.session.pace import Pace
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.swing import eased

_SETTLE_MS = 180  # a scene that has been still for so long is drawn in full
_SOFTWARE_RENDERERS = (b"llvmpipe", b"softpipe", b"swiftshader", b"software", b"basic render")


@guarded
class Canvas(GLViewWidget):  # type: ignore[misc]
    """On software OpenGL multisampling makes a frame four times as slow, so there a moving scene is a draft."""

    camera_changed = Signal()
    drawn = Signal()

    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__()
        self.layers: list[Layer] = []
        self.snapshot = snapshot
        self.hovered: object = None
        self.hint: tuple[str, float, float] | None = None  # text beside the pointer, and where that is
        self.is_framed = False  # the camera is still where framing the scene put it
        self.text_pixels = 13
        self._camera = Camera()
        self._framed_points = np.empty((0, 3))
        self._glide_start: Camera | None = None
        self._label_memory = LabelMemory()
        self._label_pace = Pace()  # during a drag, of the banners' words and the search for free places
        self._warnings: list[str] = []
        self._renderer: Renderer | None = None
        self._smooth_buffer: QOpenGLFramebufferObject | None = None
        self._in_software = False
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self.update)

    @property
    def camera(self) -> Camera:
        return self._camera

    def set_camera(self, camera: Camera) -> None:
        self._camera = camera
        self._glide_start = None
        self.is_framed = False
        self.camera_changed.emit()
        self.redraw()

    def glide_from(self, start: Camera) -> None:
        """For as long as the arm swings, show the camera on its way from `start` to where it now is."""
        self._glide_start = start if self.snapshot.swing else None

    @property
    def stage(self) -> Stage:
        camera = self._camera
        if self._glide_start and self.snapshot.swing:
            camera = self._glide_start.towards(camera, eased(self.snapshot.swing.fraction))
        projection = Projection(camera, max(self.width(), 1), max(self.height(), 1))
        theme = THEMES[self.snapshot.display.theme]
        ratio = self.devicePixelRatioF()
        return Stage(self.snapshot, theme, projection, self.hovered, text_pixels=self.text_pixels, pixel_ratio=ratio)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if snapshot is not self.snapshot:
            if snapshot.swing is None or snapshot.state is not self.snapshot.state:
                self._glide_start = None
            self.snapshot = snapshot
            self.redraw()

    def redraw(self) -> None:
        """Draw again soon, because something that the layers show has changed."""
        if self._in_software:
            self._settle.start()
        self.update()

    def finish(self) -> None:
        """Draw in full, without waiting for the scene to be still."""
        self._settle.stop()
        self.update()

    def frame_scene(self, view: str | None = None) -> None:
        """Show everything, from one of `VIEWS` or from the present direction."""
        azimuth, elevation = VIEWS[view] if view else (self._camera.azimuth, self._camera.elevation)
        projection = replace(self.stage.projection, camera=replace(self._camera, azimuth=azimuth, elevation=elevation))
        extents = [layer.extent(self.snapshot) for layer in self.shown_layers(self.snapshot)]
        self._framed_points = np.concatenate(extents)
        self.set_camera(projection.framing(self._framed_points))
        self.is_framed = True

    def resizeEvent(self, event: QResizeEvent) -> None:
        """What was framed stays so when panels come and go, or the window changes its shape."""
        if self.is_framed:
            self._camera = replace(self.stage.projection, camera=self._camera).framing(self._framed_points)
        super().resizeEvent(event)

    def picture(self, width: int, height: int, background: str = "theme", snapshot: Snapshot | None = None) -> QImage:
        """The scene with its labels, on the "theme"'s background, on "white" or on a "transparent" one."""
        ratio = min(width, height) / min(self.stage.projection.width, self.stage.projection.height)
        projection = Projection(self._camera, width / ratio, height / ratio)
        theme = {"theme": self.stage.theme, "white": ON_PAPER, "transparent": ON_PAPER}[background]
        stage = Stage(
            snapshot or self.snapshot,
            theme,
            projection,
            exporting=True,
            text_pixels=self.text_pixels,
            pixel_ratio=ratio,
        )
        sketch = self.sketch(stage)
        self.makeCurrent()
        try:
            buffer = _multisampled(QSize(width, height))
            if self._renderer is None or not buffer.isValid():
                raise RobokinError(f"the graphics driver cannot draw a picture of {width} × {height} pixels")
            buffer.bind()
            clear_colour = rgba(theme.background, alpha=0.0 if background == "transparent" else 1.0)
            self._renderer.draw(sketch, projection, ratio, clear_colour, draft=False)
            image = buffer.toImage()
            del buffer  # while its context is current
        finally:
            self.doneCurrent()
        return image

    def initializeGL(self) -> None:
        self._renderer = Renderer()
        self._smooth_buffer = None
        self._in_software = any(name in GL.glGetString(GL.GL_RENDERER).lower() for name in _SOFTWARE_RENDERERS)

    def paintGL(self) -> None:
        assert self._renderer
        stage = self.stage
        ratio = stage.pixel_ratio
        sketch = self.sketch(stage)
        draft = self._settle.isActive()
        size = QSize(round(stage.projection.width * ratio), round(stage.projection.height * ratio))
        if not draft:
            if self._smooth_buffer is None or self._smooth_buffer.size() != size:
                self._smooth_buffer = _multisampled(size)
            self._smooth_buffer.bind()
        self._renderer.draw(sketch, stage.projection, ratio, rgba(stage.theme.background), draft)
        if not draft:
            whole = (0, 0, size.width(), size.height())
            GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, self.defaultFramebufferObject())
            GL.glBlitFramebuffer(*whole, *whole, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
            QOpenGLFramebufferObject.bindDefault()
        self.drawn.emit()

    def shown_layers(self, snapshot: Snapshot) -> list[Layer]:
        """Those that no other hides."""
        hidden = tuple(kind for layer in self.layers for kind in layer.hides(snapshot))
        return [layer for layer in self.layers if not isinstance(layer, hidden)]

    def drawn_layers(self, snapshot: Snapshot) -> list[Layer]:
        """Those that are drawn and picked. A view may put something else in place of the scene's layers."""
        return self.shown_layers(snapshot)

    def sketch(self, stage: Stage) -> Sketch:
        sketch = Sketch()
        for layer in self.drawn_layers(stage.snapshot):
            layer.draw(sketch, stage)
        # An exported picture starts from the places that the labels have on screen, and leaves those alone.
        memory = replace(self._label_memory) if stage.exporting else self._label_memory
        is_hurried = stage.snapshot.moving and self._label_pace.is_fresh
        captions = Captions(sketch, stage, memory, is_hurried)
        if not is_hurried:
            self._warnings = sentences.warnings(stage.snapshot)
        captions.banners(self._warnings)
        captions.legend()
        if is_hurried:
            captions.labels()
        else:
            self._label_pace.begin()
            captions.labels()
            self._label_pace.end()
        if self.hint and not stage.exporting:
            captions.hint(*self.hint)
        sketch.captions = [as_caption(text, stage.pixel_ratio) for text in sketch.texts]
        return sketch


def _multisampled(size: QSize) -> QOpenGLFramebufferObject:
    layout = QOpenGLFramebufferObjectFormat()
    layout.setSamples(4)
    layout.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
    return QOpenGLFramebufferObject(size, layout)
