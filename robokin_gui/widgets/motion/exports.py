"""Saving the motion as a table or as an animation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QProgressDialog

from robokin_gui.errors import Cancelled, RobokinError
from robokin_gui.formats.export.animation import frame_times, write_gif
from robokin_gui.formats.export.columns import ColumnUnit
from robokin_gui.formats.export.trajectory import write_trajectory
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.timeline import Timeline
from robokin_gui.session.motion.waypoints import pose_at
from robokin_gui.session.motion.words import describe_fault
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Units
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.motion.playback import Playback

_GIF_PIXELS = 720  # along the longer side


def column_units(units: Units) -> tuple[ColumnUnit, ColumnUnit]:
    """The angle's and the length's, as they are on screen."""
    return ColumnUnit(units.angle_name, units.angle.scale), ColumnUnit(units.length_name, units.length.scale)


def export_csv(context: Context) -> None:
    timeline = _timeline(context)
    if path := context.ask_save_path("Export the joint trajectory", _file_name(context, "csv"), "CSV (*.csv)"):
        write_trajectory(path, timeline, describe_fault, *column_units(context.session.display.units))
        context.messages.say(f"Saved {path.name}.")


def export_gif(context: Context) -> None:
    timeline = _timeline(context)
    speed = context.session.display.motion.speed
    if not (path := context.ask_save_path("Export the motion as a GIF", _file_name(context, "gif"), "GIF (*.gif)")):
        return
    times = frame_times(timeline.duration / speed)
    progress = QProgressDialog("Drawing the frames…", "Cancel", 0, len(times), context.window, minimumDuration=0)
    progress.setWindowTitle("Export GIF")
    progress.setWindowModality(Qt.WindowModality.WindowModal)
    try:
        write_gif(path, _frames(context, timeline, speed * times, progress), float(times[1]))
    except Cancelled:
        context.messages.say("No GIF was saved.")
    else:
        context.messages.say(f"Saved {path.name}: {len(times)} frames.")
    finally:
        progress.close()
        progress.deleteLater()


def _frames(
    context: Context, timeline: Timeline, times: Array, progress: QProgressDialog
) -> Iterator[NDArray[np.uint8]]:
    view = context.view
    state = context.session.state
    display = replace(context.session.display, hovered_slot=None, hovered_joint=None)
    scale = _GIF_PIXELS / max(view.width(), view.height())
    width = round(scale * view.width())
    height = round(scale * view.height())
    for index, time in enumerate(times):
        progress.setValue(index)  # a modal progress dialog also lets the window handle its events
        if progress.wasCanceled() or not context.window.isVisible():
            raise Cancelled
        state = pose_at(state, timeline, time)
        image = view.picture(width, height, snapshot=Snapshot(state, display, state.q))
        image.convertTo(QImage.Format.Format_RGBX8888)
        yield np.frombuffer(image.constBits(), np.uint8).reshape(height, width, 4)[..., :3].copy()


def _timeline(context: Context) -> Timeline:
    if (timeline := context.service(Playback).halt()) is None:
        raise RobokinError("there is no motion yet: record two waypoints in the Motion tab")
    return timeline


def _file_name(context: Context, suffix: str) -> str:
    return f"{context.session.state.robot.name} {context.service(Playback).title.lower() or 'motion'}.{suffix}"
