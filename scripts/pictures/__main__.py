"""The command: it makes each picture in a window of its own, with default preferences."""

import argparse
import os
import tempfile
from pathlib import Path

from robokin_gui.widgets.shell.platform import start_application
from scripts.pictures.animation import ANIMATION, record_animation
from scripts.pictures.palette import save_gif, save_png
from scripts.pictures.stills import STILLS
from scripts.pictures.studio import SCREEN, Studio

ASSETS = Path(__file__).parents[2] / "assets"


def main() -> None:
    known = [ANIMATION, *STILLS]
    parser = argparse.ArgumentParser(prog="python -m scripts.pictures")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no picture {unknown[0]}")
    if start_application().primaryScreen().size() != SCREEN:
        parser.error(f"Present mode fills the screen, so that must be {SCREEN.width()}x{SCREEN.height()}")
    for name in names:
        path = make(name)
        print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)


def make(name: str) -> Path:
    studio = Studio()
    try:
        if name == ANIMATION:
            path = ASSETS / f"{name}.gif"
            save_gif(record_animation(studio), path)
        else:
            path = ASSETS / f"{name}.png"
            STILLS[name](studio)
            save_png(studio.still(), path)
    finally:
        studio.close()
    return path


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ROBOKIN_HOME"] = home
        main()
