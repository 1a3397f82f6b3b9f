"""The serial chain from a tree's root to one link, and where every other link rides on it."""

from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.formats.urdf.tree import Drive, Joint, Tree
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import MAX_JOINTS, Chain
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.transforms import IDENTITY, frame_along, pose

Placement = tuple[int, Array]  # one of `Chain.frames`, and a link's pose in it

_ATTRIBUTES = {"origin": ("xyz", "rpy", "quat_xyzw"), "axis": ("xyz",), "mimic": ("joint", "multiplier", "offset")}


@dataclass(frozen=True, eq=False)
class SerialArm:
    chain: Chain
    joint_names: tuple[str, ...]
    placements: dict[str, Placement]  # of every link; joints off the chain stand still
    linkage: tuple[str, ...]  # the links off the chain that ought to follow its joints
    notes: tuple[str, ...]


@dataclass(eq=False)
class _Axis:
    link: Array  # from the axis before
    prismatic: bool
    factors: dict[str, float]  # its row of the coupling
    has_joint: bool  # whether an independent joint sits here


def serial_arm(tree: Tree, tip: str) -> SerialArm:
    path = tree.path(tip)
    drives, leaders = _drives(tree, path)
    axes: list[_Axis] = []
    joint_axes: dict[str, int] = {}
    placements: dict[str, Placement] = {tree.root: (0, IDENTITY)}
    bare = False  # nothing is drawn on, or branches from, the links since the last axis
    for joint in path:
        drive = drives.get(joint.name)
        X_FC = placements[joint.parent][1] @ joint.placed(drive.offset if drive else 0)  # F is the last axis's frame
        bare = bare and len(tree.below[joint.parent]) == 1 and not tree.links[joint.parent].children
        if drive and drive.multiplier:
            X_CA = pose(frame_along(joint.axis))  # A has the joint's axis as its z
            seated = leaders[drive.leader].child == joint.child
            axis = _Axis(X_FC @ X_CA, joint.prismatic, {drive.leader: drive.multiplier}, seated)
            if bare and _continues(axes[-1], axis):
                _merge(axes[-1], axis)
            else:
                axes.append(axis)
                X_FC = X_CA.T
            if len(axes) > MAX_JOINTS:
                joint.element.fail(f"the chain to {tip!r:.60} has more moving joints than the limit of {MAX_JOINTS}")
            if seated:
                joint_axes[drive.leader] = len(axes) - 1
            bare = True
        placements[joint.child] = (len(axes), X_FC)
    if not axes:
        tree.links[tip].fail("no joint moves this link, so there is no arm up to it")

    chain = Chain(
        links=np.array([*(axis.link for axis in axes), placements[tip][1]]),
        axis_prismatic=np.array([axis.prismatic for axis in axes]),
        coupling=np.array([[axis.factors.get(name, 0.0) for name in joint_axes] for axis in axes]),
        joint_axes=np.array(list(joint_axes.values())),
        limits=np.array([_limits(leaders[name]) for name in joint_axes]),
    )
    drawn_along = (tree.joints[name] for name, drive in tree.drives.items() if drive and drive.leader in joint_axes)
    linkage = tuple(joint.child for joint in drawn_along if joint.child not in placements)
    _place_branches(tree, placements, dict(zip(joint_axes, default_home(chain), strict=True)))
    return SerialArm(chain, tuple(joint_axes), placements, linkage, _notes(tree, path, drives, leaders))


def _drives(tree: Tree, path: list[Joint]) -> tuple[dict[str, Drive], dict[str, Joint]]:
    """What moves each joint of the path, and the independent joints, each with the `child` at which it sits."""
    drives: dict[str, Drive] = {}
    for joint in path:
        if joint.kind == "fixed":
            continue
        if not joint.has_axis:
            joint.element.fail(f"a {joint.kind} joint cannot be in the arm; make it fixed, or choose another tip")
        if not joint.axis.any():
            joint.element.fail("its axis has zero length")
        drive = tree.drives[joint.name] or joint.element.fail("it mimics a joint that is missing, or mimics in a cycle")
        drives[joint.name] = drive if tree.joints[drive.leader].has_axis else replace(drive, multiplier=0.0)

    leaders = {name: tree.joints[name] for name, drive in drives.items() if drive.leader == name}
    for name in drives:
        drive, follower = drives[name], tree.joints[name]
        if drive.leader in leaders or not drive.multiplier:
            continue
        leader = tree.joints[drive.leader]  # on a side branch, as in a parallelogram
        if leader.prismatic == follower.prismatic:
            leaders[leader.name] = replace(leader, child=follower.child)
            continue
        # A turn cannot stand at a sliding axis, nor the reverse, so the follower takes over.
        lower, upper = sorted(drive.multiplier * limit + drive.offset for limit in _limits(leader))
        leaders[name] = replace(follower, limits=(lower, upper))
        for other, old in drives.items():
            if old.leader == leader.name:
                ratio = old.multiplier / drive.multiplier
                drives[other] = Drive(name, ratio, old.offset - ratio * drive.offset)
    return drives, leaders


def _continues(last: _Axis, axis: _Axis) -> bool:
    """Whether two joints move as one axis, which is how a URDF adds one joint's motion to another's."""
    on_line = np.abs(axis.link[:2, 2:]).max() < 1e-14
    return bool(on_line and last.prismatic == axis.prismatic and not (last.has_joint and axis.has_joint))


def _merge(last: _Axis, axis: _Axis) -> None:
    for name, factor in axis.factors.items():
        last.factors[name] = last.factors.get(name, 0.0) + factor * np.sign(axis.link[2, 2])
    last.has_joint |= axis.has_joint


def _limits(joint: Joint) -> tuple[float, float]:
    lower, upper = joint.limits or (-np.inf, np.inf)
    if lower > upper:
        joint.element.fail(f"the lower limit {lower:g} is above the upper limit {upper:g}")
    if lower > 1e9 or upper < -1e9:
        joint.element.fail(f"the limits {lower:g} to {upper:g} leave it no value within ±1e+09")
    return lower, upper


def _place_branches(tree: Tree, placements: dict[str, Placement], home: dict[str, float]) -> None:
    for joint in tree.joints.values():
        if joint.child not in placements:
            drive = tree.drives[joint.name] or Drive(joint.name)
            rest = home.get(drive.leader, np.clip(0.0, *np.clip(tree.joints[drive.leader].limits or (0, 0), -1e9, 1e9)))
            frame, X_FP = placements[joint.parent]
            placements[joint.child] = (frame, X_FP @ joint.placed(drive.multiplier * rest + drive.offset))


def _notes(tree: Tree, path: list[Joint], drives: dict[str, Drive], leaders: dict[str, Joint]) -> tuple[str, ...]:
    unlimited = [name for name, joint in leaders.items() if joint.limits is None and joint.kind != "continuous"]
    locked = [name for name, joint in leaders.items() if joint.limits and joint.limits[0] == joint.limits[1]]
    followers = [f"{name} follows {drive.leader}" for name, drive in drives.items() if drive.leader != name]
    stretched = [name for name in drives if _axis_error(tree.joints[name]) > 1e-3]
    wide = [name for name, joint in leaders.items() if _seems_in_degrees(joint)]
    misspelt = [f"{key:.40} in {joint.name}" for joint in path for key in _unknown_attributes(joint)]
    findings = {
        "The file gives no limits for {}; they are taken as unlimited.": unlimited,
        "The lower and upper limits are equal for {}, which leaves no range.": locked,
        "Mimic joints have no value or limits of their own: {}.": followers,
        "The axis of {} was scaled to length one.": stretched,
        "The limits of {} look like degrees, but were read as radians, as URDF has them.": wide,
        "Attributes that URDF does not have were ignored: {:.300}.": misspelt,
    }
    return tuple(note.format(", ".join(names)) for note, names in findings.items() if names)


def _axis_error(joint: Joint) -> float:
    axis = joint.element.first("axis")
    return abs(float(np.linalg.norm(axis.numbers("xyz", 3, "1 0 0"))) - 1) if axis else 0.0


def _seems_in_degrees(joint: Joint) -> bool:
    return not joint.prismatic and any(30 <= abs(limit) <= 720 and limit % 5 == 0 for limit in joint.limits or ())


def _unknown_attributes(joint: Joint) -> list[str]:
    checked = [child for child in joint.element.children if child.tag in _ATTRIBUTES]
    return [key for child in checked for key in child.attributes if key not in _ATTRIBUTES[child.tag]]
