"""The bodies, sites and joints of a compiled MuJoCo model, as a `Tree`.

MJCF differs from URDF in three ways. A body may have several joints, each joint has its own anchor in the body, and
the body is where the file puts it when the joint's value is `ref`. So each joint gets a link at its anchor, its origin
takes in the motion by −ref, and a fixed joint leads from the last anchor back to the body.
"""

from collections.abc import Container
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

from robokin_gui.formats.description.tree import MAX_NUMBER, Joint, Link, Mimic, Place, Tree, connect
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import from_quaternion, from_rotation_vector, pose

_FREE = int(mujoco.mjtJoint.mjJNT_FREE)
_BALL = int(mujoco.mjtJoint.mjJNT_BALL)
_SLIDE = int(mujoco.mjtJoint.mjJNT_SLIDE)
_NO_AXIS = np.zeros(3)
_TURN = 6.3  # limits within this many degrees were more likely meant as radians

_FREE_BASE = "The free joint of {} is locked where the file puts the body."
_NOT_COUPLED = "The equality constraint on {} is ignored, since only one linear coupling can be followed."
_IN_LOOP = "A constraint closes a loop through {:.200}. It is ignored, so the arm is taken as an open chain."
_LIKE_RADIANS = 'The limits of {} look like radians, but were read as degrees, as the file has no angle="radian".'


class Bodies:
    """Builds the tree. `in_degrees` says that the file's angles were degrees; the model's are always radians."""

    def __init__(self, model: Any, source: Path, in_degrees: bool) -> None:
        self._model = model
        self._source = source
        self._in_degrees = in_degrees
        # MJCF lets a site and a body share a name. The site keeps it, since that is the one meant as a tip.
        self._link_names: set[str] = set()
        self._site_names = _unique_names(model.site, model.nsite, "site", self._link_names)
        self.body_names = _unique_names(model.body, model.nbody, "body", self._link_names)
        self._joint_names = _unique_names(model.joint, model.njnt, "joint", set())
        self._taken_joint_names = set(self._joint_names)
        home = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_KEY, "home")
        self.has_home = home >= 0 and bool(np.isfinite(model.key_qpos[home]).all())
        self._rest = model.key_qpos[home] if self.has_home else model.qpos0
        self._remarks: dict[int, list[tuple[str, str]]] = {joint: [] for joint in range(model.njnt)}
        self._mimics: dict[int, Mimic] = {}
        self._locked: dict[int, float] = {}
        self._links: dict[str, Link] = {}
        self._joints: list[Joint] = []

    def tree(self, drawn: Container[str]) -> Tree:
        """`drawn` holds the links that have visuals."""
        model = self._model
        for equality in np.flatnonzero(model.eq_active0).tolist():
            self._read_equality(equality)
        self._lock_followers_of_locked()
        for body, name in enumerate(self.body_names):
            place = Place(self._source, f"body {name!r:.60}")
            self._links[name] = Link(name, place, has_visuals=name in drawn)
            if body:
                self._attach_body(body, place)
        for site, name in enumerate(self._site_names):
            place = Place(self._source, f"site {name!r:.60}")
            self._links[name] = Link(name, place)
            origin = _checked_pose(model.site_quat[site], model.site_pos[site], place)
            self._fix(self.body_names[model.site_bodyid[site]], name, origin, place)
        return connect(self._links, self._joints)

    def _attach_body(self, body: int, place: Place) -> None:
        model = self._model
        name = self.body_names[body]
        parent = self.body_names[model.body_parentid[body]]
        X_PB = _checked_pose(model.body_quat[body], model.body_pos[body], place)  # P is the link before, B the body
        joints = range(model.body_jntadr[body], model.body_jntadr[body] + model.body_jntnum[body])
        for joint in joints:
            anchor = _checked_pose((1, 0, 0, 0), model.jnt_pos[joint], place)
            if joint == joints[-1] and not model.jnt_pos[joint].any():
                self._joints.append(self._joint(joint, parent, name, X_PB))
                return
            link = _unique(f"{name} anchor", self._link_names)
            self._links[link] = Link(link, place, implicit=True)
            self._joints.append(self._joint(joint, parent, link, X_PB @ anchor))
            parent = link
            X_PB = pose(position=-model.jnt_pos[joint])
        self._fix(parent, name, X_PB, place)

    def _fix(self, parent: str, child: str, origin: Array, place: Place) -> None:
        name = _unique(f"{child} mount", self._taken_joint_names)
        self._joints.append(Joint(name, "fixed", parent, child, origin, _NO_AXIS, place))

    def _joint(self, joint: int, parent: str, child: str, origin_at_ref: Array) -> Joint:
        model = self._model
        name = self._joint_names[joint]
        place = Place(self._source, f"joint {name!r:.60}")
        if model.jnt_type[joint] == _FREE:
            return Joint(name, "fixed", parent, child, origin_at_ref, _NO_AXIS, place, remarks=((_FREE_BASE, child),))
        if model.jnt_type[joint] == _BALL:
            return Joint(name, "ball", parent, child, origin_at_ref, _NO_AXIS, place)

        axis = model.jnt_axis[joint].copy()
        limited = bool(model.jnt_limited[joint])
        lower, upper = model.jnt_range[joint].tolist()
        shift = self._locked.get(joint, 0.0) - self._ref(joint)
        if not (np.abs([*axis, shift]).max() <= MAX_NUMBER and (lower <= upper or not limited)):
            place.fail(f"its axis, ref and range must be numbers, the first two within ±{MAX_NUMBER:g}")
        if model.jnt_type[joint] == _SLIDE:
            kind = "prismatic"
            origin = origin_at_ref @ pose(position=shift * axis)
        else:
            kind = "revolute" if limited else "continuous"
            origin = origin_at_ref @ pose(from_rotation_vector(shift * axis))
        remarks = self._remarks[joint]
        if kind == "revolute" and self._in_degrees and np.degrees(max(abs(lower), abs(upper))) <= _TURN:
            remarks = [*remarks, (_LIKE_RADIANS, name)]
        return Joint(
            name=name,
            kind="fixed" if joint in self._locked else kind,
            parent=parent,
            child=child,
            origin=origin,
            axis=axis,
            place=place,
            limits=(lower, upper) if limited else None,
            mimic=self._mimics.get(joint),
            rest=float(self._rest[model.jnt_qposadr[joint]]),
            remarks=tuple(remarks),
        )

    def _ref(self, joint: int) -> float:
        return float(self._model.qpos0[self._model.jnt_qposadr[joint]])

    def _read_equality(self, equality: int) -> None:
        model = self._model
        first = int(model.eq_obj1id[equality])
        second = int(model.eq_obj2id[equality])
        kind = int(model.eq_type[equality])
        if kind == int(mujoco.mjtEq.mjEQ_JOINT):
            self._couple(first, second, model.eq_data[equality, :5])
        elif kind in (int(mujoco.mjtEq.mjEQ_CONNECT), int(mujoco.mjtEq.mjEQ_WELD)):
            on_sites = model.eq_objtype[equality] == int(mujoco.mjtObj.mjOBJ_SITE)
            self._note_loop(*(model.site_bodyid[[first, second]] if on_sites else (first, second)))
        elif kind == int(mujoco.mjtEq.mjEQ_TENDON):
            self._note_tendons([tendon for tendon in (first, second) if tendon >= 0])

    def _couple(self, follower: int, leader: int, coefficients: Array) -> None:
        """MuJoCo holds `follower − its ref` to a polynomial in `leader − its ref`. With no leader it is constant."""
        constant, slope = coefficients[:2].tolist()
        is_linear = leader < 0 or not coefficients[2:].any()
        is_first = follower not in self._mimics and follower not in self._locked
        if not (is_linear and is_first and np.abs(coefficients).max() <= MAX_NUMBER):
            self._remarks[follower].append((_NOT_COUPLED, self._joint_names[follower]))
        elif leader < 0:
            self._locked[follower] = self._ref(follower) + constant
        else:
            offset = self._ref(follower) + constant - slope * self._ref(leader)
            self._mimics[follower] = Mimic(self._joint_names[leader], slope, offset)

    def _lock_followers_of_locked(self) -> None:
        locked = list(self._locked)
        for leader in locked:
            for follower, mimic in list(self._mimics.items()):
                if mimic.leader == self._joint_names[leader]:
                    self._locked[follower] = mimic.multiplier * self._locked[leader] + mimic.offset
                    del self._mimics[follower]
                    locked.append(follower)

    def _note_loop(self, first: int, second: int) -> None:
        """The loop runs through the joints between two bodies. A weld to a mocap body only drags the arm about."""
        model = self._model
        if max(model.body_mocapid[model.body_rootid[[first, second]]]) >= 0:
            return
        in_loop = self._ancestors(first) ^ self._ancestors(second)
        for joint in np.flatnonzero(np.isin(model.jnt_bodyid, list(in_loop))).tolist():
            self._remarks[joint].append((_IN_LOOP, self._joint_names[joint]))

    def _note_tendons(self, tendons: list[int]) -> None:
        model = self._model
        for tendon in tendons:
            for wrap in model.tendon_adr[tendon] + np.arange(model.tendon_num[tendon]):
                if model.wrap_type[wrap] == int(mujoco.mjtWrap.mjWRAP_JOINT):
                    joint = model.wrap_objid[wrap]
                    self._remarks[joint].append((_NOT_COUPLED, self._joint_names[joint]))

    def _ancestors(self, body: int) -> set[int]:
        """A body and those above it, without the world."""
        bodies = set()
        while body:
            bodies.add(int(body))
            body = self._model.body_parentid[body]
        return bodies


def _unique_names(element: Any, count: int, kind: str, taken: set[str]) -> list[str]:
    """The names of a model's elements of one kind. One that has none is called by its number, as MuJoCo counts."""
    names = [element(index).name or f"{kind}_{index}" for index in range(count)]
    return [_unique(f"{name}_{kind}" if name in taken else name, taken) for name in names]


def _unique(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _checked_pose(quaternion: Any, position: Array, place: Place) -> Array:
    if not np.abs([*quaternion, *position]).max() <= MAX_NUMBER:
        place.fail(f"its position and orientation must be finite and within ±{MAX_NUMBER:g}")
    return pose(from_quaternion(quaternion), position)
