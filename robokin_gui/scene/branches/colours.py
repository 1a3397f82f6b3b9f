"""Colours that go with a branch's own."""

from functools import lru_cache

from robokin_gui.scene.theme import rgba

_LUMINANCE = (0.2126, 0.7152, 0.0722)  # of linear red, green and blue
_EQUAL_CONTRAST = 0.18  # the luminance on which black and white are equally legible


@lru_cache(maxsize=64)
def lettering_on(colour: str) -> str:
    """Black or white, whichever has more contrast with the colour."""
    return "#000000" if rgba(colour)[:3] ** 2.2 @ _LUMINANCE > _EQUAL_CONTRAST else "#ffffff"
