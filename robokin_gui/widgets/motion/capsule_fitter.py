"""Fits capsules to the meshes that the view shows, so that what is drawn is what collides."""

from collections.abc import Iterator

from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.motion.capsule_fit import fit_capsules
from robokin_gui.scene.arm.visual_meshes import VisualMeshes
from robokin_gui.session.motion.collisions import fitted_capsules
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.jobs import Job


class CapsuleFitter:
    """The fit takes a few seconds, so it runs in the background, and only once collisions are of interest."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._meshes: VisualMeshes | None = None  # that are being fitted, or have been
        self._capsules: Capsules | None = None  # `fitted_capsules` has them for as long as this does
        self._job: Job | None = None
        context.watchers.append(self._watch)
        context.view.drawn.connect(lambda: self._watch(context.view.snapshot))  # meshes arrive with no new snapshot

    @property
    def fitting(self) -> bool:
        return self._job is not None and self._job.running

    def _watch(self, snapshot: Snapshot) -> None:
        meshes = self._context.view.arm.visual_meshes
        wanted = snapshot.state.obstacles or snapshot.display.motion.solid_floor or snapshot.display.tab == "motion"
        if wanted and meshes is not self._meshes and meshes is not None and meshes.fits(snapshot.robot):
            if self._job:
                self._job.cancel()
            self._meshes = meshes
            self._job = self._context.jobs.run(_fit(meshes), self._receive, self._context.session.redisplay)
            self._context.session.redisplay()

    def _receive(self, capsules: Capsules | None) -> None:
        if capsules and self._meshes:
            self._capsules = capsules
            fitted_capsules[self._meshes.visuals] = capsules


def _fit(meshes: VisualMeshes) -> Iterator[Capsules | None]:
    """None after each link is a chance to pause or stop."""
    capsules: list[Capsule] = []
    for of_link in fit_capsules({frame: mesh.vertices.reshape(-1, 3, 3) for frame, mesh in meshes.meshes.items()}):
        capsules += of_link
        yield None
    yield Capsules.stacked(capsules)
