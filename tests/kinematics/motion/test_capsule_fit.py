from functools import cache

import numpy as np
import pytest
import trimesh

from robokin_gui import Robot
from robokin_gui.kinematics.body import Capsules
from robokin_gui.kinematics.motion.capsule_fit import fit_capsules
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.transforms import transform_points

ARM = Robot.from_dh(a=[0.6, 0.4], d=[0, 0], alpha=[0, 0])
# What each link carries, as solids in its own frame. The first link is bent, and far from its line between the joints.
SOLIDS = {
    1: [
        Obstacle("box", (0.3, 0.25, 0), (0.6, 0.12, 0.2)),
        Obstacle("pipe", (0, 0.1, 0), (0.07, 0.3), (np.pi / 2, 0, 0)),
    ],
    2: [Obstacle("box", (0.2, 0, 0.1), (0.4, 0.2, 0.002), (0.3, 0, 0))],
    3: [Obstacle("sphere", (0.1, 0, 0), (0.08,))],
}


def triangles(solid):
    make = {"box": trimesh.creation.box, "pipe": trimesh.creation.cylinder, "sphere": trimesh.creation.uv_sphere}
    mesh = make[solid.shape](solid.size) if solid.shape == "box" else make[solid.shape](*solid.size)
    return transform_points(solid.pose, mesh.triangles)


def fitted(meshes):
    return Capsules.stacked(capsule for link in fit_capsules(meshes) for capsule in link)


@cache
def capsules():
    return fitted({frame: np.concatenate([triangles(solid) for solid in solids]) for frame, solids in SOLIDS.items()})


def true_distance(point, q):
    frames = ARM.chain.frames(q)
    local = {frame: transform_points(np.linalg.inv(frames[frame]), point) for frame in SOLIDS}
    return min(solid.distance(np.array([local[frame]] * 2)) for frame, solids in SOLIDS.items() for solid in solids)


def test_a_ball_in_a_mesh_collides_and_one_beside_it_does_not():
    rng, q = np.random.default_rng(0), np.array([0.4, -1.0])
    frames, inside, outside = ARM.chain.frames(q), 0, 0
    for frame, solids in SOLIDS.items():
        for solid in solids:
            for offset in rng.uniform(-1, 1, (60, 3)) * (solid.half_extents + rng.choice([0, 0.08], (60, 1))):
                point = transform_points(frames[frame] @ solid.pose, offset)
                hit = CollisionChecker.of(ARM, [Obstacle("sphere", point, (0.002,))], capsules()).collides(q)
                distance = true_distance(point, q)
                if distance == 0 and np.linalg.norm(point) > 0.1:
                    inside += 1
                    assert hit
                elif distance > 0.03:
                    outside += 1
                    assert not hit
    assert min(inside, outside) > 40


def test_paths_of_fitted_links_agree_with_dense_sampling():
    rng = np.random.default_rng(1)
    balls = [Obstacle("sphere", place, (0.02,)) for place in [(0.7, 0.3, 0.1), (-0.4, 0.2, -0.1)]]
    checker = CollisionChecker.of(ARM, balls, capsules())
    start, end = rng.uniform(-3, 3, (2, 20, 2))
    gaps = checker.clearance(np.linspace(start, end, 300), exact_below=0.02).min(axis=0)
    blocked = checker.path_blocked(start, end)
    assert blocked[gaps < 0].all()
    assert not blocked[gaps > 0.015].any()
    assert 0 < blocked.sum() < 20


def test_a_link_without_a_mesh_keeps_its_plain_capsule():
    only_first = Capsules.stacked(capsule for capsule in capsules().listed() if capsule.end_frames == (1, 1))
    for x, hit in ((0.4, False), (0.8, True)):
        assert (
            CollisionChecker.of(ARM, [Obstacle("sphere", (x, 0, 0), (0.01,))], only_first).collides(np.zeros(2)) == hit
        )


def test_the_inside_of_an_open_tube_is_solid():
    corners = trimesh.creation.cylinder(0.2, 0.6).triangles
    sides = corners[np.ptp(corners[..., 2], axis=1) > 0] + (0.5, 0, 0)
    assert CollisionChecker.of(ARM, [Obstacle("sphere", (0.5, 0, 0), (0.01,))], fitted({1: sides})).collides(
        np.zeros(2)
    )


@pytest.mark.parametrize("scale", [1e-4, 1e3])
@pytest.mark.parametrize("third", [(0, 1, 0), (0.5, 0, 0)], ids=["flat", "a line"])
def test_a_lone_triangle_is_covered_at_any_scale(scale, third):
    corners = scale * np.array([[(0, 0, 0), (1, 0, 0), third]], dtype=float)
    fit = fitted({1: corners})
    for point in (*corners[0], corners[0].mean(axis=0)):
        assert (Obstacle("sphere", point, (1e-9 * scale,)).distance(fit.ends) < fit.radii).any()
    assert fit.radii.max() < 0.05 * scale


def test_a_mesh_of_one_point_has_no_capsule():
    assert not len(fitted({1: np.ones((2, 3, 3))}).radii)
