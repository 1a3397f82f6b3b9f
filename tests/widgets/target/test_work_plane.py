import numpy as np


def test_the_work_plane_is_shown_only_where_a_click_would_land(open_window):
    driver = open_window("puma-560", layers=frozenset())
    assert "Click to go here" not in driver.labels()
    point = (0.1, -0.4, driver.state.target[2, 3])
    driver.hover(driver.pixel_of(point))
    (label,) = [label for label in driver.view.sketch(driver.view.stage).labels if label.text == "Click to go here"]
    np.testing.assert_allclose(label.position, point, atol=1e-9)
