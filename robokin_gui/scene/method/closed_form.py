"""The figures of the closed forms: the distances that the algebra uses, and the geometric method's triangle."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.constructions import Triangle
from robokin_gui.kinematics.method.elementary import Parameter
from robokin_gui.kinematics.transforms import TURN, transform_points, wrap
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import branch_colour, parameter_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.render.sketch import arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.closed_form import ClosedFormWork


class CoordinatesFigure(Figure[ClosedFormWork]):
    """The two distances, at right angles, from the shoulder to the wrist, if the worksheet has `coordinates`."""

    def draw(self, annotator: Annotator) -> None:
        work = self.work
        coordinates = work.sheet.coordinates
        if coordinates is None:
            return
        path = work.path_of(work.active, len(coordinates.corners))
        if np.isnan(coordinates.values[path]).any():
            return
        colour = annotator.theme.text
        corners = transform_points(work.sheet.arm.table.base, coordinates.corners[path])
        for index, (symbol, value) in enumerate(zip(coordinates.symbols, coordinates.values[path], strict=True)):
            text = annotator.equation(symbol, value)
            annotator.length(text, corners[index : index + 2], colour, dashed=True, away=corners.mean(axis=0))
            annotator.sketch.balls(corners[2 * index], 4 * annotator.pixel, colour, top=True)


class TriangleFigure(Figure[ClosedFormWork]):
    """The triangle of base, elbow and wrist, with the sides l₁, l₂ and r."""

    def draw(self, annotator: Annotator) -> None:
        work = self.work
        table = work.sheet.arm.table
        triangle = work.sheet.triangle
        if triangle is None:
            return
        base = transform_points(table.base, triangle.base)
        wrist = transform_points(table.base, triangle.wrist)
        self._draw_construction(annotator, triangle, base, wrist)

        elbows = [base + table.a[0] * self._direction(theta1) for theta1 in triangle.theta1]
        for leaf, elbow in enumerate(elbows):
            if leaf != work.active and np.isfinite(elbow).all():
                colour = branch_colour(annotator.theme, work.branch_rows[leaf])
                annotator.line(np.array([base, elbow, wrist]), colour, 1.5, dashed=True)

        elbow = elbows[work.active]
        closes = np.isfinite(elbow).all()
        text = annotator.equation("r", triangle.r)
        annotator.length(text, np.array([base, wrist]), annotator.theme.text, True, away=elbow if closes else None)
        if closes:
            self._draw_triangle(annotator, triangle, base, elbow, wrist)

    def _draw_construction(self, annotator: Annotator, triangle: Triangle, base: Array, wrist: Array) -> None:
        """What is known before the elbow is: the two circles that it lies on, and the bearing β of the wrist."""
        sheet = self.work.sheet
        theme = annotator.theme
        x, _, z = sheet.arm.table.base[:3, :3].T
        for centre, radius in zip((base, wrist), sheet.arm.table.a[:2], strict=True):
            annotator.sketch.line(arc(centre, z, radius * x, 0, TURN), rgba(theme.muted, 0.7), 1.3, layer="top")
        annotator.line(np.array([base, base + 130 * annotator.pixel * x]), theme.muted, 1.5, dashed=True)
        beta_colour = parameter_colour(theme, Parameter.D)
        annotator.angle("β", base, z, x, triangle.beta, beta_colour, pixels=62)
        legend = [(annotator.equation("β", triangle.beta, is_angle=True), beta_colour)]
        if np.isfinite(triangle.psi):
            legend.append((annotator.equation("ψ", triangle.psi, is_angle=True), parameter_colour(theme, Parameter.A)))
        annotator.legend(legend)

    def _draw_triangle(self, annotator: Annotator, triangle: Triangle, base: Array, elbow: Array, wrist: Array) -> None:
        work = self.work
        theme = annotator.theme
        colour = branch_colour(theme, work.branch_rows[work.active])
        annotator.sketch.fan(base, np.array([elbow, wrist]), rgba(colour, 0.16), "top")
        annotator.length("l₁", np.array([base, elbow]), colour, away=wrist)
        annotator.length("l₂", np.array([elbow, wrist]), colour, away=base)

        z = work.sheet.arm.table.base[:3, 2]
        theta1 = triangle.theta1[work.active]
        theta2 = triangle.theta2[work.active]
        if np.isfinite(triangle.psi):
            signed_psi = float(wrap(theta1 - triangle.beta))
            psi_colour = parameter_colour(theme, Parameter.A)
            annotator.angle("ψ", base, z, self._direction(triangle.beta), signed_psi, psi_colour, pixels=108)
        text = annotator.equation("θ_2", theta2, is_angle=True)
        theta_colour = parameter_colour(theme, Parameter.THETA)
        annotator.angle(text, elbow, z, self._direction(theta1), theta2, theta_colour, pixels=48)

    def _direction(self, angle: float) -> Array:
        """The unit vector in the arm's plane at this angle from x₀."""
        x, y, _ = self.work.sheet.arm.table.base[:3, :3].T
        return np.asarray(np.cos(angle) * x + np.sin(angle) * y)
