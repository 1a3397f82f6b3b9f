from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.target.gizmo import GizmoLayer


def test_beside_the_frames_the_arrows_wait_for_the_pointer(open_window):
    driver = open_window("planar-2r", layers=frozenset({"frames"}))

    def has_arrows():
        sketch = Sketch()
        GizmoLayer(driver.session).draw(sketch, driver.view.stage)
        return "top" in sketch.strokes

    assert not has_arrows()
    driver.hover(driver.pixel_of(driver.state.target[:3, 3]))
    assert has_arrows()
