"""What runs without the tab: playback, the fit of capsules, the layers of the 3D view, and the menu entries."""

from robokin_gui.scene.motion.obstacles import ObstacleLayer
from robokin_gui.scene.motion.paths import PathLayer
from robokin_gui.session.motion import obstacles, waypoints
from robokin_gui.session.motion.branch_marks import choose_best, find_best
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.motion.capsule_fitter import CapsuleFitter
from robokin_gui.widgets.motion.exports import export_csv, export_gif
from robokin_gui.widgets.motion.playback import Playback, adjust
from robokin_gui.widgets.shell.actions import Action


def start(context: Context) -> None:
    session = context.session
    playback = context.service(Playback)
    context.service(CapsuleFitter)
    context.view.layers += [ObstacleLayer(session), PathLayer(session, lambda: playback.route)]

    def record() -> None:
        if context.apply(waypoints.record, "Record waypoint"):
            context.messages.say(f"Recorded waypoint {len(session.state.waypoints)}.")

    def take_best() -> None:
        settings = session.display.motion
        best = find_best(session.state, settings)
        if context.apply(lambda state: choose_best(state, settings), "Best branch", swing=True) and best:
            travel = session.display.units.angle.text(round(best.travel, 5))
            context.messages.say(f"The best branch is “{best.row.branch.label}”, with {travel} of joint travel.")

    def delete_obstacle() -> None:
        if (index := obstacles.being_edited(session.snapshot)) is not None:
            context.apply(lambda state: obstacles.change(state, index, None), "Delete obstacle")
            adjust(context, obstacle=None)

    def has_motion() -> bool:
        return playback.timeline is not None

    def has_selection() -> bool:
        return obstacles.being_edited(session.snapshot) is not None

    context.actions.add(
        Action("record", "Edit", "Record waypoint", record, ("K",), separated=True),
        Action("play", "Edit", "Play or pause the motion", playback.toggle, ("P",), enabled=lambda: playback.playable),
        Action("best-branch", "Edit", "Best branch", take_best, ("G",)),
        Action("delete-obstacle", "Edit", "Delete obstacle", delete_obstacle, ("Del",), enabled=has_selection),
        Action(
            "export-trajectory",
            "File/Export",
            "&Joint trajectory (CSV)…",
            lambda: export_csv(context),
            enabled=has_motion,
        ),
        Action("export-gif", "File/Export", "&Motion (GIF)…", lambda: export_gif(context), enabled=has_motion),
    )
