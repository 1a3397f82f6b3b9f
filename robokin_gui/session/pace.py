"""How often work that is too much for every frame of a drag is done again.

All such work is done on one beat of the clock, so that the panels and the view change their numbers together.
"""

import math
import time

_BEAT = 0.08  # seconds: during a drag, numbers change no faster than they can be read
_LONGEST_INTERVAL = 0.4  # seconds: numbers that stood still for longer would pass for the present ones
_SHARE_OF_A_DRAG = 0.05  # of its time, so that costly work is repeated more rarely


class Pace:
    def __init__(self) -> None:
        self._began_at = 0.0
        self._fresh_until = 0.0

    @property
    def is_fresh(self) -> bool:
        """Whether the work was done so recently that a frame of a drag may go on showing its result."""
        return time.monotonic() < self._fresh_until

    def begin(self) -> None:
        self._began_at = time.thread_time()

    def end(self) -> None:
        cost = time.thread_time() - self._began_at
        beats = max(math.ceil(min(cost / _SHARE_OF_A_DRAG, _LONGEST_INTERVAL) / _BEAT), 1)
        self._fresh_until = (time.monotonic() // _BEAT + beats) * _BEAT
