"""Colours that go with a branch's own."""

from functools import lru_cache

from robokin_gui.scene.theme import rgba

_LUMINANCE = (0.2126, 0.7152, 0.0722)  # of linear red, green and blue
_BLACK_FROM = 0.26  # the luminance above which black reads better than white


@lru_cache(maxsize=64)
def lettering_on(colour: str) -> str:
    """Black or white, whichever reads better on the colour."""
    return "#000000" if rgba(colour)[:3] ** 2.2 @ _LUMINANCE > _BLACK_FROM else "#ffffff"
