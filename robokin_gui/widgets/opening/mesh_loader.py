"""Reads the visual meshes of the robot that is shown, in the background, and hands them to the view."""

from collections import deque
from functools import partial

from robokin_gui.formats.progress import Progress
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.scene.arm.visual_meshes import VisualMeshes
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.activity import Activity


class MeshLoader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.activity = Activity(context)
        self._wanted: tuple[Visual, ...] = ()
        self._recent: deque[VisualMeshes] = deque(maxlen=2)  # so that undo and redo need no new reading
        context.watchers.append(lambda snapshot: self.load(snapshot.robot.look))

    def load(self, look: Look) -> None:
        """Show the visual meshes of `look`. The view draws procedural geometry until they have been read."""
        if look.visuals is self._wanted:
            return
        self._wanted = look.visuals
        self.activity.cancel()
        self._context.view.arm.visual_meshes = next(
            (visual_meshes for visual_meshes in self._recent if visual_meshes.visuals is look.visuals), None
        )
        if look.visuals and not self._context.view.arm.visual_meshes:
            self.activity.run("Reading the meshes", partial(_read_meshes, look), self._show)

    def _show(self, visual_meshes: VisualMeshes) -> None:
        self._recent.append(visual_meshes)
        view = self._context.view
        view.arm.visual_meshes = visual_meshes
        if view.is_framed:  # meshes are bulkier than the plain arm
            view.frame_scene()
        view.redraw()
        if visual_meshes.notes:
            self._context.messages.say(" ".join(visual_meshes.notes), "warning")


def _read_meshes(look: Look, progress: Progress) -> VisualMeshes:
    from robokin_gui.formats.meshes.surfaces import load_meshes

    return VisualMeshes.of(look.visuals, load_meshes(look, progress))
