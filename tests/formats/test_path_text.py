import os
import subprocess
import sys

from tests.formats.urdf.samples import joint, urdf, visual, write

PROGRAM = """
import sys
from pathlib import Path
import robokin_gui as rk
from robokin_gui.formats.meshes.surfaces import build_meshes
from robokin_gui.formats.native.robot_file import save_robot_file
from robokin_gui.formats.urdf import save_urdf

source = Path(sys.argv[1])
robot = rk.load_robot(source)
for save, name in ((save_robot_file, "a.json"), (save_urdf, "a.urdf"), (save_urdf, "far/a.urdf")):
    save(robot, source.parent / name)
    again = rk.load_robot(source.parent / name)
    print(ascii(again.joint_names), list(list(build_meshes(again.look.visuals))[-1].surfaces))
"""


def test_korean_folders_and_meshes_load_and_save_under_a_c_locale(tmp_path):
    folder = tmp_path / "로봇"
    write(folder / "package.xml", "<package><name>arm</name></package>")
    write(folder / "far" / "note.txt", "")
    write(folder / "팔.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")
    arm = joint("어깨", "base", "l1", visual=visual('<mesh filename="$(find arm)/팔.obj"/>'))
    command = [sys.executable, "-c", PROGRAM, write(folder / "팔.xacro", urdf(arm))]
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    result = subprocess.run(command, env=os.environ | locale, capture_output=True, text=True)
    assert result.stdout.splitlines() == [f"{('어깨',)!a} [1]"] * 3, result.stderr
