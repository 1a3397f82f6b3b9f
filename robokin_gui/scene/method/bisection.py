"""The trial arms of one halving: at the middle of the interval, and thinly at its two ends."""

import numpy as np

from robokin_gui.kinematics.transforms import angle_between, transform_points
from robokin_gui.scene.arm.solid import draw_ghosts
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.bisection import BisectionWork


class TrialFigure(Figure[BisectionWork]):
    def draw(self, annotator: Annotator) -> None:
        snapshot = annotator.snapshot
        sketch = annotator.sketch
        theme = annotator.theme
        curves = self.work.scan.curves
        halving = self.work.halving(snapshot.display.method)
        if halving is None:
            return
        q = curves.trial(halving.guesses, halving.bracket.curve)
        if np.isnan(q).any():
            return

        low, middle, high = snapshot.robot.chain.frames(q)
        colour = branch_colour(theme, halving.branch_row)
        draw_ghosts(sketch, snapshot.robot, middle[None], rgba(colour, 0.85)[None])
        annotator.stick_figures(np.array([low, high]), rgba(theme.text, 0.7), 1.3)
        annotator.stick_figures(middle, colour, 3.5)

        wrist = transform_points(curves.arm.table.base, curves.W)
        sketch.balls(wrist, 5 * annotator.pixel, theme.text, top=True)
        sketch.label(wrist, "W", theme.text, (-18, -14))
        tool = middle[-1]
        miss = snapshot.units.angle.text(float(angle_between(tool, curves.target)))
        sketch.label(tool[:3, 3], f"trial {halving.number}: {miss} off", colour, (0, 34))
