"""Commands on the waypoints, and the route through them that is worked out in the background."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.scene_file import MAX_WAYPOINTS
from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.motion.moves import Alternative, alternatives
from robokin_gui.kinematics.motion.plan import ScheduledMove, as_timeline, plan
from robokin_gui.kinematics.motion.timeline import Cause, FaultInterval, Timeline
from robokin_gui.session import commands
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.motion.words import alternative_name, describe_fault, move_name
from robokin_gui.session.state import State


def record(state: State) -> State:
    if len(state.waypoints) >= MAX_WAYPOINTS:
        raise RobokinError(f"a motion has at most {MAX_WAYPOINTS} waypoints")
    return replace(state, waypoints=(*state.waypoints, state.q))


def splice(state: State, index: int, count: int, postures: Sequence[Array] = ()) -> State:
    """Put `postures` in the place of `count` waypoints."""
    before = state.waypoints[:index]
    after = state.waypoints[index + count :]
    return replace(state, waypoints=(*before, *map(read_only, postures), *after))


def use_alternative(state: State, move: ScheduledMove, alternative: Alternative) -> State:
    state = splice(state, move.from_waypoint, 1, [alternative.start])
    state = splice(state, move.to_waypoint, 1, [alternative.end])
    return commands.set_joints(state, alternative.start)


def pose_at(state: State, timeline: Timeline, time: float) -> State:
    return commands.edit_robot(state, *timeline.at(time))


@dataclass(frozen=True, eq=False)
class Remark:
    """A line of the report on a route."""

    text: str
    role: Literal["muted", "accent", "warning", "violation"]  # its colour in the theme
    time: float | None = None  # the moment that it speaks of
    offer: tuple[ScheduledMove, Alternative] | None = None  # what a click on it takes up


@dataclass(frozen=True, eq=False)
class Route:
    timeline: Timeline
    moves: tuple[ScheduledMove, ...] = ()  # one for each leg; none if the timeline does not come from the waypoints
    alternatives: Mapping[ScheduledMove, tuple[Alternative, ...]] = field(default_factory=dict)  # as far as tried

    def remarks(self) -> list[Remark]:
        timeline = self.timeline
        remarks = [] if timeline.faults else [Remark("Nothing goes wrong along the path.", "muted")]
        if self.moves:
            remarks += [remark for move in self.moves for remark in self._remarks_on(move)]
        else:
            remarks += [_fault_remark(timeline.leg_at(fault.start).name, fault) for fault in timeline.faults]
        return remarks

    def _remarks_on(self, move: ScheduledMove) -> Iterator[Remark]:
        name = move_name(move)
        for fault in move.faults:
            yield _fault_remark(name, fault)
        if _needs_another_branch(move):
            yield from self._offers(move)
        if move.move.frees_orientation:
            yield Remark(f"{name}: with so few joints the tool runs straight but does not turn evenly.", "muted")
        if move.ends_on_other_branch:
            text = f"{name} ends at the tool pose of waypoint {move.to_waypoint + 1}, but on another branch or turn."
            yield Remark(text, "muted", move.end_time)

    def _offers(self, move: ScheduledMove) -> Iterator[Remark]:
        name = move_name(move)
        if move not in self.alternatives:
            yield Remark("Trying the other branches…", "muted")
        elif not self.alternatives[move]:
            yield Remark(f"No other branch can make the move {name}.", "muted")
        for alternative in self.alternatives.get(move, ()):
            branch = alternative_name(alternative, move.move.leg.robot.joint_names)
            yield Remark(f"“{branch}” can make the move {name}: click to use it.", "accent", offer=(move, alternative))


def work_out_route(state: State, settings: MotionSettings) -> Iterator[Route | None]:
    """The route, and then again as other branches are tried. None is a chance to pause or stop."""
    checker = checker_for(state)
    moves = []
    for move in plan(state.robot, state.waypoints, settings.straight, checker, state.position_only, settings.loop):
        moves.append(move)
        yield None
    route = Route(as_timeline(moves).with_names(map(move_name, moves)), tuple(moves))
    yield route
    for move in filter(_needs_another_branch, moves):
        found = []
        for alternative in alternatives(move.move, checker):
            found.append(alternative)
            yield None
        route = replace(route, alternatives={**route.alternatives, move: tuple(filter(None, found))})
        yield route


def _needs_another_branch(move: ScheduledMove) -> bool:
    return move.move.line is not None and bool(move.move.faults)


def _fault_remark(name: str, fault: FaultInterval) -> Remark:
    text = f"{name}, {fault.start:.1f}–{fault.end:.1f} s: {describe_fault(fault)}."
    return Remark(text, "violation" if fault.cause is Cause.LIMIT else "warning", fault.middle)
