"""The serial chain from a tree's root to one link, and the frame of that chain to which every other link is fixed.

Fixed joints are folded into the transforms between axes, and each axis is turned to be its frame's z. A mimic joint
becomes a row of the chain's coupling matrix.
"""

from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.formats.description.tree import MAX_NUMBER, Joint, Mimic, Tree
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import MAX_JOINTS, Chain
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.transforms import IDENTITY, frame_along, pose

Placement = tuple[int, Array]  # one of `Chain.frames`, and a link's pose in it

_NO_LIMITS = "The file gives no limits for {}; they are taken as unlimited."
_NO_RANGE = "The lower and upper limits are equal for {}, which leaves no range."
_MIMICS = "Mimic joints have no value or limits of their own: {}."


@dataclass(frozen=True, eq=False)
class SerialArm:
    chain: Chain
    joint_names: tuple[str, ...]
    home: Array
    placements: dict[str, Placement]  # of every link; joints off the chain are locked
    linkage: tuple[str, ...]  # the links off the chain that mimic its joints
    notes: tuple[str, ...]


@dataclass(eq=False)
class _Axis:
    link: Array  # from the axis before
    prismatic: bool
    factors: dict[str, float]  # its row of the coupling
    has_joint: bool  # whether an independent joint sits here


def serial_arm(tree: Tree, tip: str, rest_is_home: bool = False) -> SerialArm:
    """The arm up to `tip`. With `rest_is_home`, the joints' rest values are its home pose, if the limits allow."""
    joints = tree.joints_to(tip)
    mimics, leaders = _independent_joints(tree, joints)
    axes: list[_Axis] = []
    joint_axes: dict[str, int] = {}
    placements: dict[str, Placement] = {tree.root: (0, IDENTITY)}
    may_merge = False  # nothing is drawn on, or branches from, the links since the last axis
    for joint in joints:
        mimic = mimics.get(joint.name)
        X_FC = placements[joint.parent][1] @ joint.child_pose(mimic.offset if mimic else 0)  # F is the last axis's
        may_merge &= len(tree.child_joints[joint.parent]) == 1 and not tree.links[joint.parent].has_visuals
        if mimic and mimic.multiplier:
            X_CA = pose(frame_along(joint.axis))  # A has the joint's axis as its z
            has_joint = leaders[mimic.leader].child == joint.child
            axis = _Axis(X_FC @ X_CA, joint.prismatic, {mimic.leader: mimic.multiplier}, has_joint)
            if may_merge and _are_one_axis(axes[-1], axis):
                _merge(axes[-1], axis)
            else:
                axes.append(axis)
                X_FC = X_CA.T
            if len(axes) > MAX_JOINTS:
                joint.place.fail(f"the chain to {tip!r:.60} has more moving joints than the limit of {MAX_JOINTS}")
            if has_joint:
                joint_axes[mimic.leader] = len(axes) - 1
            may_merge = True
        placements[joint.child] = (len(axes), X_FC)
    if not axes:
        tree.links[tip].place.fail("no joint moves this link, so there is no arm up to it")

    chain = Chain(
        links=np.array([*(axis.link for axis in axes), placements[tip][1]]),
        axis_prismatic=np.array([axis.prismatic for axis in axes]),
        coupling=np.array([[axis.factors.get(name, 0.0) for name in joint_axes] for axis in axes]),
        joint_axes=np.array(list(joint_axes.values())),
        limits=np.array([_limits(leaders[name]) for name in joint_axes]),
    )
    rest = np.array([leaders[name].rest for name in joint_axes])
    home = rest if rest_is_home and not chain.excess(rest).any() else default_home(chain)
    moved = (tree.joints[name] for name, mimic in tree.resolved_mimics.items() if mimic and mimic.leader in joint_axes)
    linkage = tuple(joint.child for joint in moved if joint.child not in placements)
    _place_side_links(tree, placements, dict(zip(joint_axes, home, strict=True)))
    return SerialArm(chain, tuple(joint_axes), home, placements, linkage, _notes(joints, mimics, leaders))


def _independent_joints(tree: Tree, joints: list[Joint]) -> tuple[dict[str, Mimic], dict[str, Joint]]:
    """Each moving joint in terms of an independent one, and those, each with the `child` at which it sits."""
    mimics: dict[str, Mimic] = {}
    for joint in joints:
        if joint.kind == "fixed":
            continue
        if not joint.has_axis:
            joint.place.fail(f"a {joint.kind} joint cannot be in the arm; make it fixed, or choose another tip")
        if not joint.axis.any():
            joint.place.fail("its axis has zero length")
        mimic = tree.resolved_mimics[joint.name]
        if mimic is None:
            joint.place.fail("it mimics a joint that is missing, or mimics in a cycle")
        mimics[joint.name] = mimic if tree.joints[mimic.leader].has_axis else replace(mimic, multiplier=0.0)

    leaders = {name: tree.joints[name] for name, mimic in mimics.items() if mimic.leader == name}
    for name in mimics:
        mimic = mimics[name]
        if mimic.leader in leaders or not mimic.multiplier:
            continue
        follower = tree.joints[name]
        leader = tree.joints[mimic.leader]  # off the chain, as in a parallelogram
        if leader.prismatic == follower.prismatic:
            leaders[leader.name] = replace(leader, child=follower.child)
            continue
        # A revolute joint cannot sit at a prismatic axis, nor the reverse, so the follower becomes independent.
        lower, upper = sorted(mimic.multiplier * limit + mimic.offset for limit in _limits(leader))
        leaders[name] = replace(follower, limits=(lower, upper))
        for other, old in mimics.items():
            if old.leader == leader.name:
                ratio = old.multiplier / mimic.multiplier
                mimics[other] = Mimic(name, ratio, old.offset - ratio * mimic.offset)
    return mimics, leaders


def _are_one_axis(last: _Axis, axis: _Axis) -> bool:
    """A joint and a mimic joint on one line are how a description adds one joint's motion to another's."""
    on_line = np.abs(axis.link[:2, 2:]).max() < 1e-14
    return bool(on_line and last.prismatic == axis.prismatic and not (last.has_joint and axis.has_joint))


def _merge(last: _Axis, axis: _Axis) -> None:
    for name, factor in axis.factors.items():
        last.factors[name] = last.factors.get(name, 0.0) + factor * np.sign(axis.link[2, 2])
    last.has_joint |= axis.has_joint


def _limits(joint: Joint) -> tuple[float, float]:
    lower, upper = joint.limits or (-np.inf, np.inf)
    if lower > upper:
        joint.place.fail(f"the lower limit {lower:g} is above the upper limit {upper:g}")
    if lower > MAX_NUMBER or upper < -MAX_NUMBER:
        joint.place.fail(f"the limits {lower:g} to {upper:g} leave it no value within ±{MAX_NUMBER:g}")
    return lower, upper


def _place_side_links(tree: Tree, placements: dict[str, Placement], home: dict[str, float]) -> None:
    """Joints off the chain are locked at rest or, if they mimic the arm, where its home pose puts them."""
    for joint in tree.joints.values():
        if joint.child not in placements:
            mimic = tree.resolved_mimics[joint.name] or Mimic(joint.name)
            leader = tree.joints[mimic.leader]
            limits = np.clip(leader.limits or (-np.inf, np.inf), -MAX_NUMBER, MAX_NUMBER)
            value = home.get(leader.name, np.clip(leader.rest, *limits))
            frame, X_FP = placements[joint.parent]
            placements[joint.child] = (frame, X_FP @ joint.child_pose(mimic.multiplier * value + mimic.offset))


def _notes(joints: list[Joint], mimics: dict[str, Mimic], leaders: dict[str, Joint]) -> tuple[str, ...]:
    entries = {
        _NO_LIMITS: [name for name, joint in leaders.items() if joint.limits is None and joint.kind != "continuous"],
        _NO_RANGE: [name for name, joint in leaders.items() if joint.limits and joint.limits[0] == joint.limits[1]],
        _MIMICS: [f"{name} follows {mimic.leader}" for name, mimic in mimics.items() if mimic.leader != name],
    }
    remarks = (remark for joint in [*joints, *leaders.values()] for remark in joint.remarks)
    for sentence, entry in dict.fromkeys(remarks):
        entries.setdefault(sentence, []).append(entry)
    return tuple(sentence.format(", ".join(listed)) for sentence, listed in entries.items() if listed)
