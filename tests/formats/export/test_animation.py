import numpy as np
import pytest
from PIL import Image, ImageSequence

from robokin_gui.errors import Cancelled
from robokin_gui.formats.export.animation import MAX_FRAMES, frame_times, write_gif


@pytest.mark.parametrize("seconds", [0.01, 1.5, 14.96, 15, 1000])
def test_frames_span_the_motion_in_whole_hundredths(seconds):
    times = frame_times(seconds)
    assert 2 <= len(times) <= MAX_FRAMES
    assert times[-2] < seconds <= times[-1] + 1e-9
    assert 100 * times == pytest.approx(np.round(100 * times))


def test_frames_come_back_as_written(tmp_path):
    frames = np.full((3, 8, 8, 3), 255, dtype=np.uint8)
    for index, frame in enumerate(frames):
        frame[index] = (0, 114, 178)
    write_gif(tmp_path / "a.gif", frames, 0.05)
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.info["duration"], gif.info["loop"]) == (50, 0)
        assert np.array_equal([np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)], frames)


def test_cancelling_leaves_the_old_file(tmp_path):
    def frames():
        yield np.zeros((4, 4, 3), dtype=np.uint8)
        raise Cancelled

    (tmp_path / "a.gif").write_text("old")
    with pytest.raises(Cancelled):
        write_gif(tmp_path / "a.gif", frames(), 0.05)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
