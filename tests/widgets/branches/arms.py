"""Arms and postures that the tests of the grid and of the ghosts share."""

import numpy as np

from robokin_gui.session import commands

OVERLAID = frozenset({"branches", "outside-limits", "limits"})
SIDE_BY_SIDE = OVERLAID | {"side-by-side"}

# Two links of 0.4 m and 0.3 m in a plane. Each is a fat cylinder that lies 0.15 m to one side of its centre line.
_LINK = """<link name="{name}"><visual><origin xyz="{half} 0 0.15" rpy="0 1.5707963 0"/>
  <geometry><cylinder radius="0.05" length="{length}"/></geometry></visual></link>"""
_JOINT = """<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>
  <origin xyz="{x} 0 0"/><axis xyz="0 0 1"/></joint>"""
_FAT_ARM = "".join(
    [
        '<robot name="fat"><link name="base"/><link name="tool0"/>',
        _LINK.format(name="upper", half=0.2, length=0.4),
        _LINK.format(name="fore", half=0.15, length=0.3),
        _JOINT.format(name="shoulder", kind="continuous", parent="base", child="upper", x=0),
        _JOINT.format(name="elbow", kind="continuous", parent="upper", child="fore", x=0.4),
        _JOINT.format(name="flange", kind="fixed", parent="fore", child="tool0", x=0.3),
        "</robot>",
    ]
)


def pose_arm(driver, degrees):
    driver.apply(lambda state: commands.set_joints(state, np.radians(degrees)))


def open_arm_with_meshes(open_window, folder, layers):
    """Bent by a right angle, with the tool at (0.4, 0.3)."""
    path = folder / "fat.urdf"
    path.write_text(_FAT_ARM)
    driver = open_window(str(path), layers=layers)
    driver.wait_until(lambda: driver.view.arm.visual_meshes)
    pose_arm(driver, (0, 90))
    driver.view.frame_scene("oblique")
    return driver


def count_hue(pixels, colour):
    """How many pixels have the colour's hue and are not grey, however they are lit."""

    def chroma(rgb):
        return rgb @ np.exp(2j * np.pi * np.arange(3) / 3)

    own = chroma(np.array([int(colour[start : start + 2], 16) for start in (1, 3, 5)]))
    ratios = chroma(pixels[..., :3].astype(float)) / own
    return int(((np.abs(np.angle(ratios)) < 0.1) & (np.abs(ratios) > 0.3)).sum())
