"""What the view derives from a link's mesh: coarser versions, and a capsule for picking."""

import numpy as np
from numpy.testing import assert_allclose

from robokin_gui.formats.meshes.surfaces import Meshes, Surface
from robokin_gui.scene.arm.visual_meshes import VisualMeshes


def fine_tube(radius, length):
    """Along x, with 20,000 triangles."""
    x, angle = np.meshgrid(np.linspace(0, length, 101), np.linspace(0, 2 * np.pi, 101), indexing="ij")
    grid = np.stack([x, radius * np.cos(angle), radius * np.sin(angle)], axis=-1).astype(np.float32)
    corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, :-1], grid[1:, :-1], grid[:-1, 1:], grid[1:, 1:]]
    positions = np.stack(corners, axis=2).reshape(-1, 3)
    return Surface(positions, positions * np.float32([0, 1 / radius, 1 / radius]), np.full_like(positions, 0.8))


def test_a_fine_mesh_gets_coarser_versions_of_the_same_shape_and_a_capsule_that_fills_it():
    visual_meshes = VisualMeshes.of((), Meshes({1: fine_tube(0.05, 0.6)}))
    mesh = visual_meshes.meshes[1]
    assert mesh.with_at_most(20_000) is mesh
    for most in (10_000, 2000):
        vertices = mesh.with_at_most(most).vertices
        assert 0 < len(vertices) <= 3 * most
        assert_allclose(np.linalg.norm(vertices[:, 1:], axis=1), 0.05, rtol=0.1)
    assert mesh.with_at_most(1) is mesh.coarser[-1]

    (capsule,) = visual_meshes.capsules
    assert_allclose(capsule.radius, 0.05, rtol=0.1)
    assert_allclose(np.sort(capsule.ends[:, 0]), (0.05, 0.55), atol=0.01)
