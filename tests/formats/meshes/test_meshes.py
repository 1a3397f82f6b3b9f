import io
import random
import struct

import numpy as np
import pytest
import trimesh
from PIL import Image

from robokin_gui.formats.meshes import surfaces as meshes
from robokin_gui.formats.meshes.surfaces import build_meshes, load_meshes
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.kinematics.transforms import IDENTITY, translation
from tests.formats.urdf.samples import write

CORNERS = [[0, 0, 0], [2, 0, 0], [0, 3, 0]]
BLUE = (0.0, 0.0, 1.0)
TEXT_STL = (
    "solid é\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 3 0\nendloop\nendfacet\nendsolid"
)
OBJ = "v 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3\n"
MAPPED_OBJ = OBJ.replace("f 1 2 3", "vt 0.2 0.2\nf 1/1 2/1 3/1")
COLLADA = """<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.001"/><up_axis>Y_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><phong>
<diffuse><color>0 1 0 1</color></diffuse></phong></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh><source id="s">
<float_array id="f" count="9">0 0 -50 1000 0 -50 0 1500 -50</float_array>
<technique_common><accessor source="#f" count="3" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common>
</source><vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<triangles count="1" material="paint"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="w"><node><translate>0 0 100</translate><node><scale>2 2 2</scale>
<instance_geometry url="#g"><bind_material><technique_common><instance_material symbol="paint" target="#m"/>
</technique_common></bind_material></instance_geometry></node></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>"""


def binary_stl(triangles):
    records = b"".join(struct.pack("<12fH", 0, 0, 0, *np.ravel(corners), 0) for corners in triangles)
    return b"solid, though binary".ljust(80) + struct.pack("<I", len(triangles)) + records


def ply(encoding, body, vertex="", face=""):
    def properties(kind, names):
        return "".join(f"property {kind} {name}\n" for name in names.split())

    vertices = f"element vertex 3\n{properties('float', 'x y z')}{properties('uchar', vertex)}"
    faces = f"element face 1\nproperty list uchar int vertex_indices\n{properties('uchar', face)}"
    return f"ply\nformat {encoding} 1.0\ncomment pièce\n{vertices}{faces}end_header\n".encode("cp1252") + body


def glb(**material):
    """The triangle at half its size and out of place, in a node that puts it right. glTF's x, y, z are x, z, −y."""
    paint = trimesh.visual.TextureVisuals([[0.2, 0.2]] * 3, trimesh.visual.material.PBRMaterial(**material))
    y_up = [[0, 0, 0], [2, 0, 0], [0, 0, -3]]
    triangle = trimesh.Trimesh(np.divide(y_up, 2) - (0, 0, 1), [[0, 1, 2]], visual=paint)
    scene = trimesh.Scene()
    scene.add_geometry(triangle, transform=translation(z=2) @ np.diag([2, 2, 2, 1]))
    return scene.export(file_type="glb")


def texture():
    """A PNG that is red, with a green quarter at the lower left."""
    picture, file = Image.new("RGB", (8, 8), "red"), io.BytesIO()
    picture.paste((0, 255, 0), (0, 4, 4, 8))
    picture.save(file, "png")
    return file


def mesh(path, frame=1, scale=(1, 1, 1)):
    return Visual(frame, IDENTITY, "mesh", scale, str(path), BLUE)


def built(*visuals):
    return list(build_meshes(visuals))[-1]


def volume(surface):
    return np.linalg.det(surface.positions.reshape(-1, 3, 3).astype(float)).sum() / 6


FILES = {
    "binary.stl": (binary_stl([CORNERS]), BLUE),
    "padded.STL": (binary_stl([CORNERS]) + b"\0\0", BLUE),
    "with-nan.stl": (binary_stl([CORNERS, np.full(9, np.nan)]), BLUE),
    "text.stl": (TEXT_STL.encode("cp1252"), BLUE),
    "bare.obj": (OBJ.encode(), BLUE),
    "mapped.obj": (MAPPED_OBJ.encode(), BLUE),
    "painted.obj": (b"mtllib paint.mtl\nusemtl green\n" + OBJ.encode(), (0, 1, 0)),
    "textured.obj": (b"mtllib paint.mtl\nusemtl picture\n" + MAPPED_OBJ.encode(), (0, 1, 0)),
    "damaged-texture.obj": (b"mtllib paint.mtl\nusemtl cut\n" + MAPPED_OBJ.encode(), BLUE),
    "millimetres.dae": (COLLADA.encode(), (0, 1, 0)),
    "binary.ply": (ply("binary_big_endian", struct.pack(">9fB3i", *np.ravel(CORNERS), 3, 0, 1, 2)), BLUE),
    "painted-face.ply": (ply("ascii", b"0 0 0\n2 0 0\n0 3 0\n3 0 1 2 0 255 0\n", face="red green blue"), (0, 1, 0)),
    "painted-corners.ply": (
        ply("ascii", b"0 0 0 255 0 0\n2 0 0 0 255 0\n0 3 0 0 0 255\n3 0 1 2\n", vertex="red green blue"),
        (1 / 3, 1 / 3, 1 / 3),
    ),
    "bare.glb": (glb(metallicFactor=0.5), BLUE),
    "painted.glb": (glb(baseColorFactor=(0, 255, 0, 255)), (0, 1, 0)),
    "textured.glb": (glb(baseColorTexture=Image.open(texture())), (0, 1, 0)),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_triangle_and_its_own_colour_comes_first(tmp_path, name):
    content, colour = FILES[name]
    write(tmp_path / "paint.mtl", "newmtl green\nKd 0 1 0\nnewmtl picture\nmap_Kd all.png\nnewmtl cut\nmap_Kd cut.png")
    write(tmp_path / "all.png", texture().getvalue())
    write(tmp_path / "cut.png", texture().getvalue()[:50])
    result = built(mesh(write(tmp_path / name, content)))
    assert not result.notes
    surface = result.surfaces[1]
    np.testing.assert_allclose(surface.positions, CORNERS, atol=1e-6)
    np.testing.assert_allclose(surface.normals, [[0, 0, 1]] * 3, atol=1e-6)
    np.testing.assert_allclose(surface.colours, [colour] * 3)
    assert surface.positions.dtype == surface.normals.dtype == surface.colours.dtype == np.float32


@pytest.mark.parametrize(("shape", "share"), [("box", 1), ("cylinder", np.pi / 4), ("sphere", np.pi / 6)])
def test_primitives_fill_their_box_and_face_outwards_even_when_mirrored(shape, share):
    surface = built(Visual(2, translation(z=5), shape, (-2, 2, 3))).surfaces[2]
    np.testing.assert_allclose([surface.positions.min(0), surface.positions.max(0)], [[-1, -1, 3.5], [1, 1, 6.5]])
    assert volume(surface) == pytest.approx(12 * share, rel=0.01)


def test_a_cylinder_is_smooth_around_and_sharp_at_its_rims():
    surface = built(Visual(0, IDENTITY, "cylinder", (2, 2, 1))).surfaces[0]
    side = np.abs(surface.normals[:, 2]) < 0.5
    np.testing.assert_allclose(surface.normals[side], surface.positions[side] * (1, 1, 0), atol=1e-5)
    np.testing.assert_allclose(surface.normals[~side], surface.positions[~side] * (0, 0, 2), atol=1e-5)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("gone.stl", None, "no such file"),
        ("cut.stl", binary_stl([CORNERS] * 9)[:-30], "damaged"),
        ("cut.dae", COLLADA[:900], "damaged"),
        ("entity.dae", COLLADA.replace("<COLLADA", '<!DOCTYPE a [<!ENTITY b "c">]><COLLADA'), "entities"),
        ("part.step", "ISO-10303-21;", ".stl, .obj, .dae"),
    ],
    ids=range(5),
)
def test_a_bad_mesh_is_left_out_and_if_all_are_bad_the_arm_is_plain(tmp_path, name, content, cause):
    bad = mesh(write(tmp_path / name, content) if content else tmp_path / name, frame=2)
    alone = built(bad)
    assert not alone.surfaces and all(words in alone.notes[0] for words in (name, cause, "plain arm"))
    among = built(bad, mesh(tmp_path / "absent.stl"), mesh(write(tmp_path / "good.obj", OBJ)))
    assert list(among.surfaces) == [1] and "left out" in among.notes[0]


@pytest.mark.parametrize("name", ["binary.stl", "bare.obj"])
def test_every_use_of_a_mesh_counts_towards_the_limit(tmp_path, monkeypatch, name):
    monkeypatch.setattr(meshes, "MAX_TRIANGLES", 3)
    one = mesh(write(tmp_path / name, FILES[name][0]))
    assert len(built(*[one] * 3).surfaces[1].positions) == 9
    assert built(*[one] * 4).notes == (
        "The meshes have more triangles than the limit of 3, so the plain arm is drawn.",
    )


def test_a_dense_mesh_is_simplified_and_keeps_its_shape(tmp_path, monkeypatch):
    import trimesh

    monkeypatch.setattr(meshes, "DRAWN_TRIANGLES", 6000)
    result = built(mesh(write(tmp_path / "ball.stl", trimesh.creation.icosphere(5).export(file_type="stl"))))
    assert 1000 < len(result.surfaces[1].positions) / 3 <= 6000 and "20,480" in result.notes[0]
    assert volume(result.surfaces[1]) == pytest.approx(4 / 3 * np.pi, rel=0.02)


@pytest.mark.filterwarnings("ignore")  # as in the child process
@pytest.mark.parametrize("name", ["binary.stl", "text.stl", "painted.obj", "millimetres.dae"])
def test_any_mutation_gives_sound_triangles_or_a_note(tmp_path, name):
    chance = random.Random(name)
    for _ in range(40):
        content = bytearray(FILES[name][0])
        position = chance.randrange(len(content))
        content[position : position + chance.choice([0, 1, 5])] = chance.choice([b"9", b"-", b" ", b"nan", b"\xff\x7f"])
        result = built(mesh(write(tmp_path / name, bytes(content))))
        assert result.surfaces or result.notes
        assert all(np.isfinite([s.positions, s.normals, s.colours]).all() for s in result.surfaces.values())


def test_loading_needs_only_a_look_and_reports_progress(tmp_path):
    shares = []
    result = load_meshes(Look(visuals=(mesh(write(tmp_path / "a.obj", OBJ), scale=(2, 2, 2)),)), shares.append)
    np.testing.assert_allclose(result.surfaces[1].positions, 2 * np.array(CORNERS))
    assert shares == sorted(shares) and 0 < shares[-1] <= 1
