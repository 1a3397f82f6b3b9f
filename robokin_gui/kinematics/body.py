"""The arm as a line of capsules: what is drawn, picked and tested against obstacles."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.transforms import transform_points


@dataclass(frozen=True, eq=False)
class Body:
    """k capsules from the first axis to the tool. Each link runs along its axis first, and then across."""

    end_frames: Indices  # (k, 2) which of `Chain.frames` carries each end; they differ along a slide
    ends: Array  # (k, 2, 3) in those frames
    radii: Array  # (k,)
    link_radii: Array  # (m + 1,) of the base and of each link

    @classmethod
    def of(cls, chain: Chain, look: Look) -> "Body":
        if look.link_radius is None:
            link_radii = 0.028 * chain.size * np.linspace(1.15, 0.55, chain.axis_count + 1)
        else:
            link_radii = np.full(chain.axis_count + 1, look.link_radius)
        origin = np.zeros(3)
        frames, ends = [], []
        for link in range(1, chain.axis_count + 1):
            if chain.axis_prismatic[link - 1]:
                frames.append((link - 1, link))
                ends.append((chain.links[link - 1, :3, 3], origin))
            tip = chain.links[link, :3, 3]
            corner = tip * (0, 0, 1)
            for start, end in ((origin, corner), (corner, tip)):
                if np.linalg.norm(end - start) > 1e-9 * chain.size:
                    frames.append((link, link))
                    ends.append((start, end))
        end_frames = np.array(frames, dtype=np.intp).reshape(-1, 2)
        return cls(end_frames, np.array(ends).reshape(-1, 2, 3), link_radii[end_frames[:, 1]], link_radii)

    def segments(self, frames: Array) -> Array:
        """(…, k, 2, 3) the capsules' ends in the base frame, from `Chain.frames`."""
        return transform_points(frames[..., self.end_frames, :, :], self.ends)
