"""Which link is the tool. A description does not say, so this goes by the tree's shape and by customary names.

A limb is a moving joint and all that is below it. Its length is the most moving joints on a way down from its child.
"""

import re

import numpy as np

from robokin_gui.formats.description.tree import Joint, Tree
from robokin_gui.kinematics.transforms import IDENTITY


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_TOOL_NAMES = [  # the best first
    _words("tcp|tool_?tip|tool_?cent(?:er|re)|pinch|grip_?site|^finger_?tip$"),
    _words("tool0|tool_?frame"),
    _words("end.?effector|ee|eef|tool"),
    _words("flange|attachment"),
]
_HAND_NAME = _words("gripper|grip|grasp|hand|tip|end")
_FINGER_NAME = re.compile("(?!^finger_?tip$)finger|jaw|knuckle|claw|thumb", re.IGNORECASE)
_GRIP_NAME = re.compile("^(?!.*_to_)(?!.*(?:roll|rot|wrist|yaw|pitch)).*grip", re.IGNORECASE)
_SENSOR_NAME = _words(
    "camera|cam|optical|sensor|imu|accelerometer|range|laser|lidar|ft|fts|touch|realsense|kinect|zed|d4[0-5]5i?"
)
# Links that only carry a collision shape, a mass or a fitting. The short words could be a robot's prefix elsewhere.
_HELPER_NAME = _words(
    r"inertial?|visuals?|(?:self)?collisions?|capsule|marker|aruco|cover|cable|(?:sc|com|cog|cg|mass|led)[\W_\d]*$"
)


def tip_choices(tree: Tree) -> list[str]:
    """The links that some joint moves, each limb in turn from the root outwards."""
    choices = []
    pending = [(joint, False) for joint in reversed(tree.child_joints[tree.root])]
    while pending:
        joint, moves = pending.pop()
        moves = moves or joint.has_axis
        if moves and not tree.links[joint.child].implicit:
            choices.append(joint.child)
        pending.extend((lower, moves) for lower in reversed(tree.child_joints[joint.child]))
    return choices


def default_tip(tree: Tree) -> str:
    """Follow the longest limb until only fingers are left, and take the most tool-like link there."""
    lengths = dict.fromkeys(tree.links, 0)
    leads_to_tool = {link: _tool_score(link) > 1 for link in tree.links}
    for joint in reversed(list(tree.joints.values())):
        lengths[joint.parent] = max(lengths[joint.parent], lengths[joint.child] + (joint.kind != "fixed"))
        leads_to_tool[joint.parent] |= leads_to_tool[joint.child]

    arm: dict[str, Joint] = {}
    link = tree.root
    while True:
        body, limbs = _rigid_body(tree, link)
        # A limb that only mimics the arm and ends at once is a linkage or a balancer.
        limbs = [limb for limb in limbs if len(limbs) == 1 or not _is_linkage(limb, arm, lengths)] or limbs
        limbs.sort(key=lambda limb: (-lengths[limb.child], not leads_to_tool[limb.child]))
        if not limbs:
            break
        longest = limbs[0]
        towards_tool = [limb for limb in limbs if leads_to_tool[limb.child] and not _is_finger(limb)]
        if arm and lengths[longest.child] < max(1, len(arm) - 1):  # what is left is short enough to be a hand
            if towards_tool:
                longest = towards_tool[0]
            elif _ends_arm(body, limbs, lengths, first=next(iter(arm.values()))):
                break
        arm[longest.name] = longest
        link = longest.child
    return _best_link(tree, body)


def _rigid_body(tree: Tree, link: str) -> tuple[list[str], list[Joint]]:
    """This link and those fixed below it, each after its parent, and the limbs that they carry."""
    body = [link]
    limbs = []
    for parent in body:
        for joint in tree.child_joints[parent]:
            if joint.kind == "fixed":
                body.append(joint.child)
            else:
                limbs.append(joint)
    return body, limbs


def _best_link(tree: Tree, body: list[str]) -> str:
    """By its name, then by the count of fixed joints that lead to it, and then by its distance from the last joint."""
    depths = {body[0]: 0}
    poses = {body[0]: IDENTITY}
    for link in body[1:]:
        joint = tree.parent_joint[link]
        depths[link] = -1 if _duplicates_parent(tree, joint) else depths[joint.parent] + 1
        poses[link] = poses[joint.parent] @ joint.origin

    def rank(link: str) -> tuple[bool, int, int, float]:
        distance = round(float(np.linalg.norm(poses[link][:3, 3])), 9)
        return not tree.links[link].implicit, _tool_score(link), depths[link], distance

    return max(body, key=rank)


def _duplicates_parent(tree: Tree, joint: Joint) -> bool:
    """Whether the child is a helper, such as `link7_shell`: named after its parent, at its origin, and a dead end."""
    is_named_after = joint.child.startswith(joint.parent + "_")
    return is_named_after and not joint.origin[:3, 3].any() and not tree.child_joints[joint.child]


def _ends_arm(body: list[str], limbs: list[Joint], lengths: dict[str, int], first: Joint) -> bool:
    forks_evenly = len(limbs) > 1 and lengths[limbs[0].child] - lengths[limbs[1].child] <= 1
    named_as_fingers = _is_finger(limbs[0]) and not _is_finger(first)
    holds_tool = any(pattern.search(link) for link in body for pattern in _TOOL_NAMES[:3])
    return forks_evenly or named_as_fingers or holds_tool


def _is_linkage(limb: Joint, arm: dict[str, Joint], lengths: dict[str, int]) -> bool:
    return limb.mimic is not None and limb.mimic.leader in arm and lengths[limb.child] == 0


def _is_finger(joint: Joint) -> bool:
    return bool(_FINGER_NAME.search(f"{joint.name} {joint.child}") or _GRIP_NAME.match(joint.name[:200]))


def _tool_score(link: str) -> int:
    """Above 1 for a tool's name, 1 for a hand's, and negative for what is surely not the tool."""
    if any(pattern.search(link) for pattern in (_SENSOR_NAME, _HELPER_NAME, _FINGER_NAME)):
        return -1
    ranks = [rank for rank, pattern in enumerate(_TOOL_NAMES) if pattern.search(link)]
    return len(_TOOL_NAMES) + 1 - ranks[0] if ranks else int(bool(_HAND_NAME.search(link)))
