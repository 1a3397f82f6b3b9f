"""Keeps the solid arm in the meshes of whichever robot is shown."""

from collections import deque
from functools import partial

from robokin_gui.formats.progress import Progress
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.scene.arm.visual_meshes import Skin
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.activity import Activity


class SkinLoader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.activity = Activity(context)
        self._wanted: tuple[Visual, ...] = ()
        self._recent: deque[Skin] = deque(maxlen=2)  # so that undo and redo need no new reading
        context.watchers.append(lambda snapshot: self.dress(snapshot.robot.look))

    def dress(self, look: Look) -> None:
        """The arm is plain until its meshes have been read."""
        if look.visuals is self._wanted:
            return
        self._wanted = look.visuals
        self.activity.cancel()
        self._context.view.arm.skin = next((skin for skin in self._recent if skin.visuals is look.visuals), None)
        if look.visuals and not self._context.view.arm.skin:
            self.activity.run("Reading the meshes", partial(_read_skin, look), self._show)

    def _show(self, skin: Skin) -> None:
        self._recent.append(skin)
        view = self._context.view
        view.arm.skin = skin
        if view.is_framed:  # meshes are bulkier than the plain arm
            view.frame_scene()
        view.redraw()
        if skin.notes:
            self._context.messages.say(" ".join(skin.notes), "warning")


def _read_skin(look: Look, progress: Progress) -> Skin:
    from robokin_gui.formats.meshes.surfaces import load_meshes

    return Skin.of(look.visuals, load_meshes(look, progress))
