"""Files that people take for an arm's description but that RoboKin does not read, and what to open instead."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from robokin_gui.errors import FileError
from robokin_gui.formats.file_head import FileHead

_SETTINGS_ENDINGS = (".yaml", ".yml", ".json", ".conf", ".calib", ".ini", ".cfg", ".toml")
_SIGN_OF_DH_TABLE = re.compile(r"(?<!delta_)alpha|α|\bm?dh\w*\W?\s?[:=]", re.IGNORECASE)


@dataclass(frozen=True)
class UnsupportedFormat:
    advice: str
    endings: tuple[str, ...] = ()
    recognises: Callable[[FileHead], bool] = lambda head: False


def _sets(*keys: str) -> Callable[[FileHead], bool]:
    """Recognises a settings file that gives a value to each of the keys, which are patterns, and has no DH table.

    Code and prose are never taken for one, since a DH table may stand among whatever else they hold.
    """

    def recognises(head: FileHead) -> bool:
        if not head.has_ending(*_SETTINGS_ENDINGS) or _SIGN_OF_DH_TABLE.search(head.text):
            return False
        return all(re.search(rf"""\b(?:{key})["']?[ \t]*[:=]""", head.text) for key in keys)

    return recognises


UNSUPPORTED_FORMATS = (
    UnsupportedFormat(
        "this is a mesh, which has no joints; open the URDF, xacro or MJCF file that uses it",
        endings=(".stl", ".obj", ".dae", ".ply", ".glb", ".gltf", ".step", ".stp"),
    ),
    UnsupportedFormat(
        "this is an SDF (Gazebo) model, which RoboKin does not read; open the robot's URDF, xacro or MJCF file instead",
        endings=(".sdf", ".world"),
        recognises=lambda head: head.xml_root in ("sdf", "gazebo"),
    ),
    UnsupportedFormat(
        "this is a USD scene, as Isaac Sim uses, which RoboKin does not read; open the robot's URDF, xacro or MJCF "
        "file instead",
        endings=(".usd", ".usda", ".usdc", ".usdz"),
        recognises=lambda head: head.text.startswith(("#usda ", "PXR-USDC")),
    ),
    UnsupportedFormat(
        "this is an SRDF, which gives MoveIt its planning groups and holds no geometry; open the robot's URDF or xacro "
        "file instead",
        endings=(".srdf", ".srdf.xacro"),
    ),
    UnsupportedFormat(
        "this is a part of an MJCF model; open the file that includes it",
        recognises=lambda head: head.xml_root == "mujocoinclude",
    ),
    UnsupportedFormat(
        "these are OPW parameters for an inverse-kinematics solver, not a DH table; open the robot's URDF or xacro "
        "file instead, which is usually in the same package",
        recognises=_sets("a_?1", "a_?2", "c_?1", "c_?2", "c_?3", "c_?4"),
    ),
    UnsupportedFormat(
        "this is a calibration file, which holds only corrections to a DH table; open the robot's URDF or xacro file, "
        "or its nominal DH table, instead",
        recognises=_sets("delta_theta", "delta_a", "delta_d", "delta_alpha"),
    ),
    UnsupportedFormat(
        "this is a kinematic calibration file, with joint origins but no axes or limits; open the xacro file that "
        "loads it instead",
        recognises=_sets("kinematics?", "shoulder|joint_?1", "x", "y", "z", "roll", "pitch", "yaw"),
    ),
    UnsupportedFormat(
        "this is a camera, hand-eye or servo calibration file, which describes no links; open the robot's URDF, xacro "
        "or MJCF file instead",
        recognises=_sets("camera_matrix|eye_on_hand|calibration_type|homing_offset"),
    ),
)


def refuse_unsupported(head: FileHead) -> None:
    """Raise `FileError` with the advice for the file's format, if it is one of these."""
    # The ending comes first, since a mesh or a scene may be too large to read.
    by_ending = [unsupported for unsupported in UNSUPPORTED_FORMATS if head.has_ending(*unsupported.endings)]
    matches = by_ending or [unsupported for unsupported in UNSUPPORTED_FORMATS if unsupported.recognises(head)]
    if matches:
        raise FileError(head.path, matches[0].advice)
