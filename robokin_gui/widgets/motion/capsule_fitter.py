"""Fits capsules to the meshes that the view shows, so that what is drawn is what collides."""

from collections.abc import Iterator

from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.motion.capsule_fit import fit_capsules
from robokin_gui.scene.arm.visual_meshes import VisualMeshes
from robokin_gui.session.opening.document import document_of
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.jobs import Job


class CapsuleFitter:
    """The fit takes a few seconds, so it runs in the background, and only once collisions are of interest."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._meshes: VisualMeshes | None = None  # that are being fitted, or have been
        self._capsules: Capsules | None = None  # of those meshes, once the fit is done
        self._job: Job | None = None
        context.watchers.append(self._watch)
        context.view.drawn.connect(lambda: self._watch(context.view.snapshot))  # meshes arrive with no new snapshot

    @property
    def fitting(self) -> bool:
        return self._job is not None and self._job.running

    def _watch(self, snapshot: Snapshot) -> None:
        meshes = self._context.view.arm.visual_meshes
        fitted = document_of(snapshot.state).mesh_capsules
        if meshes is None or not meshes.fits(snapshot.robot) or meshes.visuals in fitted:
            return
        wanted = snapshot.state.obstacles or snapshot.state.solid_floor or snapshot.display.tab == "motion"
        if meshes is self._meshes and self._capsules:
            fitted[meshes.visuals] = self._capsules
            self._context.session.redisplay()
        elif meshes is not self._meshes and wanted:
            self._start(meshes)

    def _start(self, meshes: VisualMeshes) -> None:
        if self._job:
            self._job.cancel()
        self._meshes = meshes
        self._capsules = None
        self._job = self._context.jobs.run(_fit(meshes), self._receive, self._context.session.redisplay)
        self._context.session.redisplay()

    def _receive(self, capsules: Capsules | None) -> None:
        self._capsules = capsules


def _fit(meshes: VisualMeshes) -> Iterator[Capsules | None]:
    """None after each link is a chance to pause or stop."""
    capsules: list[Capsule] = []
    for of_link in fit_capsules({frame: mesh.vertices.reshape(-1, 3, 3) for frame, mesh in meshes.meshes.items()}):
        capsules += of_link
        yield None
    yield Capsules.stacked(capsules)
