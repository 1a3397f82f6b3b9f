"""The figures of the closed forms: the distances that the algebra uses, and the geometric method's triangle."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import TURN, transform_points, wrap
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import branch_colour, parameter_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.render.sketch import arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.closed_form import ClosedFormWork


class LegsFigure(Figure[ClosedFormWork]):
    """The two distances, at right angles, from the shoulder to the wrist. A worksheet without `legs` draws nothing."""

    def draw(self, annotator: Annotator) -> None:
        work = self.work
        legs = work.sheet.legs
        if legs is None:
            return
        colour = annotator.theme.text
        path = work.path_of(work.active, len(legs.corners))
        corners = transform_points(work.sheet.arm.table.base, legs.corners[path])
        for leg, symbol in enumerate(legs.symbols):
            values = work.sheet.value(symbol)
            value = values[work.path_of(work.active, len(values))]
            if np.isfinite(value):
                text = annotator.equation(symbol, value)
                annotator.length(text, corners[leg : leg + 2], colour, dashed=True, away=corners.mean(axis=0))
                annotator.sketch.balls(corners[2 * leg], 4 * annotator.pixel, colour, top=True)


class TriangleFigure(Figure[ClosedFormWork]):
    """The triangle of base, elbow and wrist, with the sides l₁, l₂ and r."""

    def draw(self, annotator: Annotator) -> None:
        work = self.work
        sheet = work.sheet
        r = sheet.value("r")[0]
        if sheet.legs is None or np.isnan(r):
            return
        base, _, wrist = transform_points(sheet.arm.table.base, sheet.legs.corners[0])
        self._draw_construction(annotator, base, wrist)

        elbows = [base + sheet.arm.table.a[0] * self._direction(theta1) for theta1 in sheet.value("θ_1")]
        for leaf, elbow in enumerate(elbows):
            if leaf != work.active and np.isfinite(elbow).all():
                colour = branch_colour(annotator.theme, work.branch_rows[leaf])
                annotator.line(np.array([base, elbow, wrist]), colour, 1.5, dashed=True)

        elbow = elbows[work.active]
        closes = np.isfinite(elbow).all()
        text = annotator.equation("r", r)
        annotator.length(text, np.array([base, wrist]), annotator.theme.text, True, away=elbow if closes else None)
        if closes:
            self._draw_triangle(annotator, base, elbow, wrist)

    def _draw_construction(self, annotator: Annotator, base: Array, wrist: Array) -> None:
        """What is known before the elbow is: the two circles that it lies on, and the bearing β of the wrist."""
        sheet = self.work.sheet
        theme = annotator.theme
        x, _, z = sheet.arm.table.base[:3, :3].T
        for centre, radius in zip((base, wrist), sheet.arm.table.a[:2], strict=True):
            annotator.sketch.line(arc(centre, z, radius * x, 0, TURN), rgba(theme.muted, 0.7), 1.3, layer="top")
        annotator.line(np.array([base, base + 130 * annotator.pixel * x]), theme.muted, 1.5, dashed=True)
        beta = sheet.value("β")[0]
        annotator.angle("β", base, z, x, beta, parameter_colour(theme, "d"), pixels=62)
        legend = [(annotator.equation("β", beta, is_angle=True), parameter_colour(theme, "d"))]
        if np.isfinite(psi := sheet.value("ψ")[0]):
            legend.append((annotator.equation("ψ", psi, is_angle=True), parameter_colour(theme, "a")))
        annotator.legend(legend)

    def _draw_triangle(self, annotator: Annotator, base: Array, elbow: Array, wrist: Array) -> None:
        work = self.work
        theme = annotator.theme
        colour = branch_colour(theme, work.branch_rows[work.active])
        annotator.sketch.fan(base, np.array([elbow, wrist]), rgba(colour, 0.16), "top")
        annotator.length("l₁", np.array([base, elbow]), colour, away=wrist)
        annotator.length("l₂", np.array([elbow, wrist]), colour, away=base)

        z = work.sheet.arm.table.base[:3, 2]
        beta = work.sheet.value("β")[0]
        theta1 = work.sheet.value("θ_1")[work.active]
        theta2 = work.sheet.value("θ_2")[work.active]
        if np.isfinite(work.sheet.value("ψ")[0]):
            signed_psi = float(wrap(theta1 - beta))
            annotator.angle("ψ", base, z, self._direction(beta), signed_psi, parameter_colour(theme, "a"), pixels=108)
        text = annotator.equation("θ_2", theta2, is_angle=True)
        annotator.angle(text, elbow, z, self._direction(theta1), theta2, parameter_colour(theme, "θ"), pixels=48)

    def _direction(self, angle: float) -> Array:
        """The unit vector in the arm's plane at this angle from x₀."""
        x, y, _ = self.work.sheet.arm.table.base[:3, :3].T
        return np.asarray(np.cos(angle) * x + np.sin(angle) * y)
