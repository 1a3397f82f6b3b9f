"""Commands on the waypoints, and the route through them that is worked out in the background."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.scene_file import MAX_WAYPOINTS
from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.motion.moves import Alternative, alternatives
from robokin_gui.kinematics.motion.plan import ScheduledMove, as_timeline, plan
from robokin_gui.kinematics.motion.timeline import FaultInterval, Timeline
from robokin_gui.session import commands
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.state import State


def record(state: State) -> State:
    if len(state.waypoints) >= MAX_WAYPOINTS:
        raise RobokinError(f"a motion has at most {MAX_WAYPOINTS} waypoints")
    return replace(state, waypoints=(*state.waypoints, state.q))


def splice(state: State, index: int, count: int, postures: Sequence[Array] = ()) -> State:
    """Put `postures` in the place of `count` waypoints."""
    return replace(
        state, waypoints=(*state.waypoints[:index], *map(read_only, postures), *state.waypoints[index + count :])
    )


def use_alternative(state: State, step: ScheduledMove, alternative: Alternative) -> State:
    state = splice(splice(state, step.start, 1, [alternative.start]), step.end, 1, [alternative.end])
    return commands.set_joints(state, alternative.start)


def pose_at(state: State, timeline: Timeline, time: float) -> State:
    return commands.edit_robot(state, *timeline.at(time))


@dataclass(frozen=True, eq=False)
class Remark:
    """A line of the report on a route."""

    text: str
    role: str  # as in `widgets.controls.set_role`
    time: float | None = None  # the moment it speaks of
    offer: tuple[ScheduledMove, Alternative] | None = None


@dataclass(frozen=True, eq=False)
class Route:
    timeline: Timeline
    steps: tuple[ScheduledMove, ...] = ()  # none if the timeline does not come from the waypoints
    others: Mapping[ScheduledMove, tuple[Alternative, ...]] = field(default_factory=dict)  # as far as known

    def remarks(self) -> list[Remark]:
        if self.steps:
            remarks = [remark for step in self.steps for remark in self._on_step(step)]
        else:
            remarks = [_on_stretch(self.timeline.leg_at(part.start).name, part) for part in self.timeline.faults]
        return remarks if self.timeline.faults else [Remark("Nothing goes wrong on the way.", "muted"), *remarks]

    def _on_step(self, step: ScheduledMove) -> Iterator[Remark]:
        yield from (_on_stretch(step.name, fault) for fault in step.faults)
        if _needs_another_branch(step):
            if step not in self.others:
                yield Remark("Trying the other branches…", "muted")
            elif not self.others[step]:
                yield Remark(f"No other branch completes {step.name}.", "muted")
            for other in self.others.get(step, ()):
                yield Remark(f"“{other.label}” completes {step.name}: click to use it.", "accent", offer=(step, other))
        if step.move.frees_orientation:
            yield Remark(f"{step.name}: with so few joints the tool runs straight but does not turn evenly.", "muted")
        if step.strays:
            text = f"{step.name} ends at the tool pose of waypoint {step.end + 1}, but on another branch or turn."
            yield Remark(text, "muted", step.clock + float(step.move.leg.times[-1]))


def work_out_route(state: State, settings: MotionSettings) -> Iterator[Route | None]:
    """The route, and then again as other branches are tried. None is a chance to pause or stop."""
    steps = []
    for step in plan(
        state.robot, state.waypoints, settings.straight, state.obstacles, state.position_only, settings.loop
    ):
        steps.append(step)
        yield None
    route = Route(as_timeline(steps), tuple(steps))
    yield route
    for step in filter(_needs_another_branch, steps):
        found = []
        for other in alternatives(step.move, state.obstacles):
            found.append(other)
            yield None
        route = replace(route, others={**route.others, step: tuple(filter(None, found))})
        yield route


def _needs_another_branch(step: ScheduledMove) -> bool:
    return step.move.line is not None and bool(step.move.faults)


def _on_stretch(name: str, fault: FaultInterval) -> Remark:
    text = f"{name}, {fault.start:.1f}–{fault.end:.1f} s: {fault.detail}."
    return Remark(text, "violation" if fault.cause == "limit" else "warning", (fault.start + fault.end) / 2)
