"""The five-joint inchworm: recognising one in any arm's geometry, solving it, and turning it end for end.

However the arm was described, it comes down to four lengths and the five angles φ of the paper:

    tool = base Rz(φ1) Tz(l1) Ry(φ2) Tz(l2) Ry(φ3) Tz(l3) Ry(φ4) Tz(l4) Rz(φ5 + π)

That reads the same from either end. So to swap grip, the lengths and the angles are listed backwards.

The planner meets hundreds of bases in one search. For each, this closed form is cheaper than a new `Chain`, which is
why it stands beside the general forward kinematics: benchmarks/climb.py measures both.
"""

from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array, Mask, read_only
from robokin_gui.kinematics.chain import LIMIT_SLACK, Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import TURN, Z, cross, invert, pose, rot_y, rot_z, wrap

# Between a gripper as the base, whose z points into the arm, and as the tool, whose z points into the pipe.
END_FOR_END: Array = read_only(np.diag([-1.0, 1.0, -1.0, 1.0]))
IN_PLANE = 1e-7  # radians: the most by which a solvable approach may leave the arm's plane

_EXACT = 1e-9
_GRIP_PERIODS = np.array([TURN, TURN, TURN, TURN, np.pi])  # jaws grip a pipe just as well after half a turn


@dataclass(frozen=True, eq=False)
class Inchworm:
    """Methods take one q (5,) or a stack (…, 5), in the robot's own joint values: `φ = signs * q + offsets`."""

    base: Array  # (4, 4) where the anchoring gripper touches its pipe: x along the pipe, z into the arm
    lengths: Array  # (4,) base to shoulder, to elbow, to wrist, to tool
    signs: Array  # (5,) ±1
    offsets: Array  # (5,)
    limits: Array  # (5, 2)
    names: tuple[str, ...]
    link_radius: float
    pipe_radius: float
    backwards: bool = False  # whether its base is the tool end of the robot that it was made from

    @classmethod
    def of(cls, robot: Robot) -> "Inchworm":
        """The inchworm that `robot` is, or a `RobokinError` that says why it is none."""
        base, lengths, signs, offsets = _measure(robot.chain)
        link_radius = float(robot.body.link_radii.mean()) if robot.look.link_radius is None else robot.look.link_radius
        return cls(base, lengths, signs, offsets, robot.limits, robot.joint_names, link_radius, pipe_radius(robot))

    @property
    def size(self) -> float:
        return float(self.lengths.sum())

    @property
    def stride_length(self) -> float:
        """How far apart the grippers are on a straight pipe when the arm is stretched flat."""
        return float(self.lengths[1] + self.lengths[2])

    def angles(self, q: Array) -> Array:
        return self.signs * q + self.offsets

    def joint_values(self, angles: Array) -> Array:
        return self.signs * (angles - self.offsets)

    def within_limits(self, q: Array) -> Mask:
        """(…,) false for NaN too."""
        lower, upper = self.limits.T
        return np.asarray(((q >= lower - LIMIT_SLACK) & (q <= upper + LIMIT_SLACK)).all(axis=-1))

    def excess(self, q: Array) -> Array:
        """(…, 5) how far each joint is past a limit, on either side."""
        return np.asarray(np.abs(q - q.clip(*self.limits.T)))

    def skeleton(self, q: Array) -> Array:
        """(…, 5, 3) the base, shoulder, elbow, wrist and tool, in the world."""
        angles = self.angles(q)
        swivel = angles[..., :1]
        tilts = np.cumsum(angles[..., :4] * (0, 1, 1, 1), axis=-1)  # of each link from the base's z axis
        radial = np.sin(tilts)
        directions = np.stack([radial * np.cos(swivel), radial * np.sin(swivel), np.cos(tilts)], axis=-1)
        links = directions * self.lengths[:, None]
        points = np.concatenate([np.zeros_like(links[..., :1, :]), np.cumsum(links, axis=-2)], axis=-2)
        return np.asarray(points @ self.base[:3, :3].T + self.base[:3, 3])

    def orientation(self, q: Array) -> Array:
        """(…, 3, 3) of the free gripper, in the world."""
        angles = self.angles(q)
        in_base = rot_z(angles[..., 0]) @ rot_y(angles[..., 1:4].sum(axis=-1)) @ rot_z(angles[..., 4] + np.pi)
        return np.asarray(self.base[:3, :3] @ in_base[..., :3, :3])

    def tool(self, q: Array) -> Array:
        return pose(self.orientation(q), self.skeleton(q)[..., -1, :])

    def solve_planar(self, radial: Array, height: Array, pitch: Array, elbow_sign: Array | float) -> Array:
        """(…, 3) φ2, φ3 and φ4 that put the tool at a point of the arm's plane, with a pitch; NaN out of reach.

        The pitch fixes the wrist, and the law of cosines then solves the two links between shoulder and wrist.
        """
        first, upper, fore, last = self.lengths
        wrist_radial = radial - last * np.sin(pitch)
        wrist_height = height - first - last * np.cos(pitch)
        cos = (wrist_radial**2 + wrist_height**2 - upper**2 - fore**2) / (2 * upper * fore)
        elbow = elbow_sign * np.arccos(np.where(np.abs(cos) <= 1 + 1e-12, cos.clip(-1, 1), np.nan))
        to_wrist = np.arctan2(wrist_radial, wrist_height)
        shoulder = to_wrist - np.arctan2(fore * np.sin(elbow), upper + fore * np.cos(elbow))
        return np.stack([shoulder, elbow, pitch - shoulder - elbow], axis=-1)

    def plane_for(self, targets: Array) -> tuple[Array, Array]:
        """(…,) the φ1 that turns the arm's plane to each tool pose, and the angle by which its approach leaves it."""
        local = invert(self.base) @ targets
        position = local[..., :2, 3]
        approach = local[..., :2, 2]
        on_axis = np.linalg.norm(position, axis=-1, keepdims=True) < _EXACT * self.size
        x, y = np.moveaxis(np.where(on_axis, approach, position), -1, 0)
        swivel = np.arctan2(y, x)
        sideways = approach[..., 1] * np.cos(swivel) - approach[..., 0] * np.sin(swivel)
        return swivel, np.abs(np.arcsin(sideways.clip(-1, 1)))

    def solve(self, targets: Array, near: Array) -> Array:
        """(…, 4, 5) the branches that grip at each tool pose, NaN where there is none.

        Of a branch's turns, the jaws' half turns included, it gives the one within limits nearest to `near`, if any.
        """
        swivel, tilt = self.plane_for(targets)
        swivel = np.where(tilt < IN_PLANE, swivel, np.nan)[..., None] + np.array([0, 0, np.pi, np.pi])
        local = rot_z(-swivel) @ (invert(self.base) @ targets)[..., None, :, :]
        pitch = np.arctan2(local[..., 0, 2], local[..., 2, 2])
        roll = np.arctan2(-local[..., 1, 0], -local[..., 1, 1])
        planar = self.solve_planar(local[..., 0, 3], local[..., 2, 3], pitch, np.array([1.0, -1.0, 1.0, -1.0]))
        q = self.joint_values(np.concatenate([swivel[..., None], planar, roll[..., None]], axis=-1))
        return self._nearest_turn(np.where(np.isnan(planar[..., :1]), np.nan, q), near)

    def _nearest_turn(self, q: Array, near: Array) -> Array:
        lower, upper = self.limits.T
        fewest = np.ceil((lower - LIMIT_SLACK - q) / _GRIP_PERIODS)
        most = np.floor((upper + LIMIT_SLACK - q) / _GRIP_PERIODS)
        # Where no turn is within limits, the two straddle them: take the one that breaks them least.
        closest = np.where(q + fewest * _GRIP_PERIODS - upper < lower - q - most * _GRIP_PERIODS, fewest, most)
        turns = np.where(fewest <= most, np.round((near - q) / _GRIP_PERIODS).clip(fewest, most), closest)
        return np.asarray(q + turns * _GRIP_PERIODS)

    def swapped(self, q: Array) -> "Inchworm":
        """The same body in the same place, with its other gripper as the base. Its joint values are `q[::-1]`."""
        return replace(
            self,
            base=self.tool(q) @ END_FOR_END,
            lengths=self.lengths[::-1],
            signs=self.signs[::-1],
            offsets=self.offsets[::-1],
            limits=self.limits[::-1],
            names=self.names[::-1],
            backwards=not self.backwards,
        )

    def as_robot(self, source: Robot) -> Robot:
        """`source`, the robot that this was made from, with this one's base and described by the paper's DH table."""
        first, upper, fore, last = self.lengths
        table = DHTable(
            a=np.array([0, upper, fore, 0, 0]),
            d=np.array([first, 0, 0, 0, last]),
            alpha=np.radians([-90, 0, 0, -90, 0]),
            theta=np.radians([0, -90, 0, -90, 0]) + self.offsets,
            prismatic=np.zeros(5, dtype=bool),
            base=self.base,
        )
        chain = Robot.from_table(table, self.limits, np.diag(self.signs)).chain
        visuals = self._visuals(source, chain) if source.look.visuals else ()
        look = replace(source.look, mount="gripper", tool="gripper", link_radius=self.link_radius, visuals=visuals)
        home = source.home[::-1] if self.backwards else source.home
        return replace(source, chain=chain, dh=table, joint_names=self.names, home=home, look=look)

    def _visuals(self, source: Robot, chain: Chain) -> tuple[Visual, ...]:
        """The shapes of `source`, each fixed to the frame of `chain` that carries the same link."""
        zero = np.zeros(5)
        original = Inchworm.of(source)
        same_end = original.swapped(zero).base if self.backwards else original.base
        old_frames = self.base @ invert(same_end) @ source.chain.frames(zero)
        to_new_frames = invert(chain.frames(zero))
        visuals = []
        for visual in source.look.visuals:
            link = max(5 - visual.frame, 0) if self.backwards else visual.frame
            origin = to_new_frames[link] @ old_frames[visual.frame] @ visual.origin
            visuals.append(replace(visual, frame=link, origin=origin))
        return tuple(visuals)


def pipe_radius(robot: Robot) -> float:
    """As the robot gives it, or in proportion to the arm: 50 mm for one of 1.1 m."""
    return robot.look.pipe_radius or robot.chain.size / 22


def why_no_inchworm(robot: Robot) -> str | None:
    """None for an arm that can climb."""
    try:
        _measure(robot.chain)
    except RobokinError as error:
        return str(error)
    return None


def swap_grip(robot: Robot, q: Array) -> tuple[Robot, Array]:
    """The robot with its base at the other gripper, and the joint values that leave every link where it is.

    Each motor keeps its name, limits and angle, so the joints are listed backwards.
    """
    return Inchworm.of(robot).swapped(q).as_robot(robot), q[::-1].copy()


def _require(condition: bool | np.bool_, need: str) -> None:
    if not condition:
        raise RobokinError(f"This arm cannot climb: {need}.")


def _measure(chain: Chain) -> tuple[Array, Array, Array, Array]:
    """The base, lengths, signs and offsets of `Inchworm`, read from the arm's axes at q = 0."""
    _require(chain.joint_count == 5, f"an inchworm has five joints, and it has {chain.joint_count}")
    _require(not chain.axis_prismatic.any(), "all five joints must be revolute, and one is prismatic")
    direct = np.array_equal(np.abs(chain.coupling), np.eye(5))
    _require(direct, "each joint must turn one axis of its own, with no coupling or gearing")

    frames = replace(chain, links=np.array([np.eye(4), *chain.links[1:]])).frames(np.zeros(5))[1:]
    flip = END_FOR_END if frames[1, 2, 3] < 0 else np.eye(4)  # the first axis may point away from the arm
    frames = flip @ frames
    axes = frames[:, :3, 2]
    origins = frames[:, :3, 3] / chain.size
    normal = axes[1]  # of the arm's plane
    _require(_vanishes(cross(axes[2:4], normal)), "the axes of joints 2, 3 and 4 must be parallel")
    _require(_vanishes(axes[[0, 4]] @ normal), "joints 1 and 5 must be at right angles to the three between them")
    _require(_vanishes(origins[:5] @ normal), "its links must lie in one plane, with no offset to the side")
    _require(_vanishes(origins[1, :2]), "the axes of joints 1 and 2 must meet")
    _require(_vanishes(cross(origins[4] - origins[3], axes[4])), "the axes of joints 4 and 5 must meet")
    links = np.diff(origins[[0, 1, 2, 3, 5]], axis=0)
    lengths = np.linalg.norm(links, axis=1)
    _require(lengths.min() > 1e-6, "both grippers and both links must have a length")
    in_line = _vanishes(cross(links[3], axes[4])) and _vanishes(links[3] / lengths[3] - axes[5])
    _require(in_line, "the tool must lie on the axis of joint 5 and point along it, away from the wrist")

    if normal[1] <= -_EXACT:  # take the direction that makes the arm face nearer to +x
        normal = -normal
    outward = cross(normal, Z)
    swivel = np.arctan2(outward[1], outward[0])
    tilts = np.arctan2(links @ outward, links[:, 2])
    roll = np.arctan2(-frames[5, :3, 0] @ normal, -frames[5, :3, 1] @ normal)
    offsets = wrap([swivel, *np.diff(tilts), roll])
    axis_signs = np.sign([axes[0, 2], *(axes[1:4] @ normal), axes[4] @ links[3]])
    # Rounding is removed, so that the table is still the one that was typed after any number of swaps.
    lengths = np.array([float(f"{length:.13g}") for length in lengths * chain.size])
    return chain.links[0] @ flip, lengths, axis_signs * np.diag(chain.coupling), offsets * (np.abs(offsets) > 1e-12)


def _vanishes(values: Array) -> bool:
    return bool(np.abs(values).max() < _EXACT)
