"""A viewpoint, as the window holds it and a scene file stores it."""

from dataclasses import dataclass

from robokin_gui.errors import RobokinError


@dataclass(frozen=True)
class Camera:
    """Looks at `centre` from `distance` metres. Angles are degrees: azimuth from +x towards +y, elevation upwards."""

    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    distance: float = 3.0
    azimuth: float = -62.0
    elevation: float = 20.0
    orthographic: bool = False

    def __post_init__(self) -> None:
        if not self.distance > 1e-15:
            raise RobokinError("the camera's distance must be above zero")
        if abs(self.elevation) > 90:
            raise RobokinError("the camera's elevation must be from -90 to 90")

    def towards(self, other: "Camera", share: float) -> "Camera":
        """The camera that is `share` of the way to `other`. It turns the short way round, and zooms evenly."""
        x, y, z = (start + share * (end - start) for start, end in zip(self.centre, other.centre, strict=True))
        turn = (other.azimuth - self.azimuth + 180) % 360 - 180
        elevation = self.elevation + share * (other.elevation - self.elevation)
        return Camera(
            centre=(x, y, z),
            distance=self.distance * (other.distance / self.distance) ** share,
            azimuth=self.azimuth + share * turn,
            elevation=min(max(elevation, -90.0), 90.0),  # rounding can carry it past a pole
            orthographic=other.orthographic,
        )


# The azimuth and elevation of each named view, in degrees.
VIEWS = {"top": (-90.0, 90.0), "front": (0.0, 0.0), "side": (-90.0, 0.0), "oblique": (Camera.azimuth, Camera.elevation)}
