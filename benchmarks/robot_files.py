"""Time and memory of reading URDF files, MJCF files and meshes, at a quarter of each limit and at the limit."""

import importlib.util
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

import robokin_gui as rk
from robokin_gui.formats.description.tree import MAX_LINKS
from robokin_gui.formats.description.visuals import MAX_VISUALS
from robokin_gui.formats.files import MAX_FILE_BYTES
from robokin_gui.formats.meshes.surfaces import MAX_TRIANGLES, build_meshes
from robokin_gui.kinematics.look import Visual

MOST_GROWTH = 1.5  # of the cost per item, from a quarter of the limit to the limit; quadratic would be 4
REFUSAL_SECONDS = 0.5


def write_urdf(path: Path, links: int = 2, inside_base: str = "") -> Path:
    parts = [f'<robot name="large"><link name="l0">{inside_base}</link>']
    for index in range(1, links):
        parts.append(
            f'<link name="l{index}"/><joint name="j{index}" type="{"continuous" if index < 7 else "fixed"}">'
            f'<parent link="l{index - 1}"/><child link="l{index}"/><origin xyz="0 0 0.1" rpy="0.1 0.2 0.3"/></joint>'
        )
    path.write_text("\n".join([*parts, "</robot>"]), encoding="utf-8")
    return path


def many_links(folder: Path, count: int) -> Path:
    return write_urdf(folder / "links.urdf", links=count)


def many_visuals(folder: Path, count: int) -> Path:
    visual = '<visual><origin xyz="0 0 1"/><geometry><box size="1 1 1"/></geometry></visual>\n'
    return write_urdf(folder / "visuals.urdf", inside_base=visual * count)


def many_bytes(folder: Path, count: int) -> Path:
    collision = '<collision><origin xyz="0 0 1" rpy="0 0 0"/><geometry><box size="1 1 1"/></geometry></collision>\n'
    return write_urdf(folder / "bytes.urdf", inside_base=collision * ((count - 1000) // len(collision)))


def many_bodies(folder: Path, count: int) -> Path:
    """An arm of six joints whose last body carries all the others."""
    arm = '<body pos="0 0 0.1" euler="10 20 30"><joint/><geom size="0.02"/>' * 6
    carried = '<body pos="0.1 0 0"><geom size="0.01"/></body>\n' * (count - 7)
    text = f"<mujoco><worldbody>{arm}{carried}{'</body>' * 6}</worldbody></mujoco>"
    (folder / "bodies.xml").write_text(text, encoding="utf-8")
    return folder / "bodies.xml"


def many_triangles(folder: Path, count: int) -> Path:
    """A wavy sheet, as a binary STL."""
    side = int((count / 2) ** 0.5)
    x, y = np.meshgrid(*[np.linspace(0, 1, side + 1, dtype=np.float32)] * 2)
    grid = np.stack([x, y, np.sin(9 * x) * np.cos(7 * y) / 9], axis=-1)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    records = np.zeros(2 * side * side, dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = np.stack([a, b, c, a, c, d], axis=-2).reshape(-1, 3, 3)
    (folder / "sheet.stl").write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    return folder / "sheet.stl"


def read(path: Path) -> None:
    """Meshes and MJCF are read here and not in a child process, so that their time counts."""
    if path.suffix == ".stl":
        list(build_meshes([Visual(0, np.eye(4), "mesh", (1, 1, 1), str(path))]))
    elif path.suffix == ".xml":
        from robokin_gui.formats.mjcf.compiling import describe

        describe(path, path.read_text(encoding="utf-8")).robot()
    else:
        rk.load_robot(path)


def seconds(path: Path) -> float:
    start = time.process_time()
    read(path)
    return time.process_time() - start


def megabytes(path: Path) -> float:
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report(folder: Path, what: str, make: Callable[[Path, int], Path], limit: int) -> None:
    read(make(folder, limit // 100))  # pays for the imports
    costs = []
    for count in (limit // 4, limit):
        path = make(folder, count)
        costs.append((seconds(path), megabytes(path)))
    time_growth, memory_growth = np.divide(costs[1], costs[0]) / 4
    path = make(folder, limit + limit // 10)
    start = time.process_time()
    with suppress(rk.RobokinError):
        read(path)
    refusal = time.process_time() - start
    print(
        f"{limit:>10,} {what:<10}{costs[1][0]:7.2f} s{costs[1][1]:7.0f} MB"
        f"{time_growth:13.2f}{memory_growth:15.2f}{refusal:12.3f} s"
    )


def main() -> None:
    print(f"{'at the limit':>21}{'time':>9}{'memory':>10}{'time growth':>13}{'memory growth':>15}{'10% over':>14}")
    with tempfile.TemporaryDirectory() as folder:
        report(Path(folder), "links", many_links, MAX_LINKS)
        report(Path(folder), "visuals", many_visuals, MAX_VISUALS)
        report(Path(folder), "bytes", many_bytes, MAX_FILE_BYTES)
        if importlib.util.find_spec("mujoco"):
            report(Path(folder), "bodies", many_bodies, MAX_LINKS)
        report(Path(folder), "triangles", many_triangles, MAX_TRIANGLES)
    print(f"{'goal, at most':>21}{MOST_GROWTH:32.2f}{MOST_GROWTH:15.2f}{REFUSAL_SECONDS:12.3f} s")
    print("Growth is the cost per item at the limit over that at a quarter of it: 1 is linear, 4 quadratic.")
    print("Memory is Python's and numpy's, without MuJoCo's own.")


if __name__ == "__main__":
    main()
