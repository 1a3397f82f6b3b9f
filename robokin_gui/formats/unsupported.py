"""Files that people take for an arm's description but that RoboKin does not read, and what to open instead."""

from collections.abc import Callable
from dataclasses import dataclass

from robokin_gui.errors import FileError
from robokin_gui.formats.file_head import FileHead


@dataclass(frozen=True)
class UnsupportedFormat:
    advice: str
    endings: tuple[str, ...] = ()
    recognises: Callable[[FileHead], bool] = lambda head: False


UNSUPPORTED_FORMATS = (
    UnsupportedFormat(
        "this is a mesh, which has no joints; open the URDF or xacro file that uses it",
        endings=(".stl", ".obj", ".dae", ".ply", ".glb", ".gltf", ".step", ".stp"),
    ),
)


def refuse_unsupported(head: FileHead) -> None:
    """Raise `FileError` with the advice for the file's format, if it is one of these."""
    for unsupported in UNSUPPORTED_FORMATS:
        if head.has_ending(*unsupported.endings) or unsupported.recognises(head):
            raise FileError(head.path, unsupported.advice)
