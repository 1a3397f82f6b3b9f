import pytest

from robokin_gui.formats.native.camera import Camera


def test_half_way_to_another_camera_is_the_short_way_round_and_the_mean_zoom():
    start = Camera((0, 0, 0), distance=1, azimuth=170, elevation=10)
    end = Camera((2, 4, -6), distance=9, azimuth=-150, elevation=90)
    middle = start.towards(end, 0.5)
    assert middle.centre == (1, 2, -3)
    assert (middle.distance, middle.azimuth % 360, middle.elevation) == pytest.approx((3, 190, 50))
