"""Medit, SU2, VTK, DOLFIN and Netgen: nothing is lost in silence, and no sound file is blamed."""

import meshio
import numpy as np
import pytest

from femlite import InputError
from femlite.files import MeshWarning, read_mesh

# A right triangle in map coordinates, whose height float32 would round to 2.5.
POINTS = "512345 5412345 0\n512353 5412345 0\n512345 5412347.7 0\n"
MEDIT = f"MeshVersionFormatted 1\nDimension 2\nVertices 3\n{POINTS}Triangles\n1\n1 2 3 0\n"
SU2 = f"% a comment\nNDIME= 2\nNELEM= 1\n5 0 1 2 0\nNPOIN= 3 3\n{POINTS}"
VTK = (
    "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\n"
    f"POINTS 3 float\n{POINTS}CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n"
)
DOLFIN = """<dolfin><mesh celltype="triangle" dim="2"><vertices size="3">
<vertex index="0" x="0" y="0"/><vertex index="1" x="1" y="0"/><vertex index="2" x="0" y="1"/>
</vertices><cells size="1"><triangle index="0" v0="0" v1="1" v2="2"/></cells>{}</mesh></dolfin>"""


def piece(points, cells, types, arrays=""):
    def array(name, values):
        return f'<DataArray type="Int32" Name="{name}">{" ".join(map(str, values))}</DataArray>'

    return (
        f'<Piece NumberOfPoints="{len(points.split()) // 3}" NumberOfCells="{len(cells)}"><Points>'
        f'<DataArray type="Float32" NumberOfComponents="3">{points}</DataArray></Points><Cells>'
        + array("connectivity", [node for cell in cells for node in cell])
        + array("offsets", np.cumsum([len(cell) for cell in cells]))
        + array("types", types)
        + f"</Cells><CellData>{array(*arrays) if arrays else ''}</CellData></Piece>"
    )


def vtu(*pieces):
    grid = f"<UnstructuredGrid>{''.join(pieces)}</UnstructuredGrid>"
    return f'<VTKFile type="UnstructuredGrid" version="2.2">{grid}</VTKFile>'


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (MEDIT, "a.mesh"),
        (SU2, "a.su2"),
        (VTK, "a.vtk"),
        (vtu(piece(POINTS, [(0, 1, 2)], [5])), "a.vtu"),
    ],
    ids=lambda value: value[-5:],
)
@pytest.mark.parametrize(
    "saved", [str, lambda text: text.replace("\n", "\r\n").encode("utf-8-sig")]
)
def test_every_digit_of_a_text_file(read, text, name, saved):
    assert read(saved(text), name).points[2].tolist() == [512345, 5412347.7]


def test_keywords_of_medit(read):
    text = MEDIT.replace(
        "Vertices", 'Identifier\n"Edges, by Bamg"\nGeometry\ndata/a.gmsh\nVertices'
    )
    assert len(read(text + "SubDomainFromGeom 1\n2 1 1 0 # Edges\nEnd", "a.mesh").cells) == 1
    with pytest.warns(MeshWarning, match="does not apply EquivalencedEdges"):
        read(MEDIT + "EquivalencedEdges\n1\n1 2\nEnd", "a.mesh")


def test_a_first_tag_that_cannot_be_told_for_sure(read):
    text = MEDIT.replace("Vertices 3\n", "Vertices 4\n0 0 0\n").replace("1 2 3 0", "8 9 10 0")
    with pytest.warns(MeshWarning, match="FirstNodeTag"):
        assert read(text, "a.mesh").volumes == pytest.approx([10.8])


def test_markers_of_su2(read):
    markers = "NMARK= 2\nMARKER_TAG= far field\nMARKER_ELEMS= 1\n3 1 2\n"
    with pytest.warns(MeshWarning, match="lacks some of its 2 markers"):
        read(SU2 + markers, "a.su2")
    mesh = read(SU2 + markers + "MARKER_TAG=7\nMARKER_ELEMS=1\n3\t0\t1\nFFD_NBOX= 0", "a.su2")
    assert {n: f.tolist() for n, f in mesh.boundaries.items()} == {
        "far field": [[1, 2]],
        "7": [[0, 1]],
    }


def test_comments_in_su2(read):
    marker = "NMARK= 1 % one\nMARKER_TAG= 5%\t% a name\nMARKER_ELEMS= 1\n3 0 1\n"
    assert list(read(SU2 + marker, "a.su2").boundaries) == ["5%"]
    with pytest.raises(InputError, match="one partition"):
        read(SU2 + "NMARK= 1\nMARKER_TAG= S\nMARKER_ELEMS= 1\nSEND_TO= 1\n1 0 1\n", "a.su2")


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk"])
def test_arrays_that_may_name_parts_are_named(tmp_path, name):
    points, cells = [(0.0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [("quad", [[0, 1, 2, 3]])]
    meshio.write_points_cells(tmp_path / name, points, cells, {"inlet": [0, -1, -1, 0]})
    with pytest.warns(MeshWarning, match="'inlet' marks parts"):
        read_mesh(tmp_path / name)
    cells.append(("line", [[0, 1]]))
    meshio.write_points_cells(tmp_path / name, points, cells, cell_data={"ids": [[0.0], [1.0]]})
    with pytest.warns(MeshWarning, match="'ids' holds their tags"):
        read_mesh(tmp_path / name)


def test_pieces_are_joined_and_keep_their_tags(read):
    def square(x):
        points = f"{x} 0 0 {x + 1} 0 0 {x + 1} 1 0 {x} 1 0"
        return piece(points, [(0, 1, 2, 3), (0, 1)], [9, 3], ("CellEntityIds", [1, 7]))

    mesh = read(vtu(square(0), piece("", [], []), square(1), square(2)), "a.vtu")
    assert (len(mesh.points), len(mesh.boundary_facets), len(mesh.boundaries["7"])) == (8, 8, 3)


def test_tags_in_the_domains_of_dolfin(read):
    tags = '<value cell_index="0" local_entity="1" value="7"/>'
    domains = f'<domains><mesh_value_collection dim="1">{tags}</mesh_value_collection></domains>'
    assert read(DOLFIN.format(domains), "a.xml").boundaries["7"].tolist() == [[0, 2]]


def test_tags_in_a_file_beside_dolfin(read, tmp_path):
    (tmp_path / "a_facet_region.xml").write_text("<dolfin/>")
    with pytest.warns(MeshWarning, match="a_facet_region.xml"):
        read(DOLFIN.format(""), "a.xml")


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (SU2 + "NPERIODIC= 3\n", "a.su2", "no periodic conditions"),
        (VTK + "LINKS 1\n0 1\n", "a.vtk", "does not apply LINKS"),
        (SU2 + "NWELD= 1\n1 2\n", "a.su2", "does not apply NWELD"),
        (DOLFIN.format('<data><data_entry name="markers"/></data>'), "a.xml", "<data>"),
        (vtu(piece(POINTS, [(0, 1, 2), (0, 1)], [5, 3], ("bc", [0, 4]))), "a.vtu", "'bc'"),
        (vtu(piece(POINTS, [(0, 1, 2)], [5], ("vtkGhostType", [32]))), "a.vtu", "hides"),
    ],
    ids=lambda value: value[-15:],
)
def test_what_is_not_applied_is_named(read, text, name, words):
    with pytest.warns(MeshWarning, match=words):
        read(text, name)


def test_names_and_periodic_links_of_an_earlier_netgen(tmp_path):
    cells, tags = [("triangle", [[0, 1, 2]]), ("line", [[0, 1]])], {"netgen:index": [[1], [4]]}
    links = {
        "netgen:identifications": np.array([[1, 2, 1]]),
        "netgen:identificationtypes": np.array([[2]]),
    }
    mesh = meshio.Mesh(
        np.eye(3, 2), cells, cell_data=tags, field_data={"inlet": [4, 1]}, info=links
    )
    mesh.write(tmp_path / "a.vol")
    with pytest.warns(MeshWarning) as caught:
        assert list(read_mesh(tmp_path / "a.vol").boundaries) == ["4"]
    assert "periodic" in str(caught[0].message) and "4 for 'inlet'" in str(caught[1].message)


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("mesh3d\ndimension\n2\nfacedescriptors\n0\n", "a.vol", "facedescriptors.*Export"),
        (SU2 * 2, "a.su2", "several zones"),
        ("MFEM mesh v1.0\ndimension\n2\n", "a.mesh", "MFEM"),
        (VTK.replace("UNSTRUCTURED_GRID", "POLYDATA"), "a.vtk", "POLYDATA.*ParaView"),
        (VTK.replace("1\n5\n", "1\n6\n"), "a.vtk", "triangle strip"),
        (vtu(piece(POINTS, [(0, 1, 2)] * 2, [5, 6])), "a.vtu", "1 of its 2 cells.*strips"),
        (vtu().replace("version", 'compressor="vtkLZ4DataCompressor" version'), "a.vtu", "LZ4"),
    ],
    ids=lambda value: value[-15:],
)
def test_a_sound_file_that_cannot_be_read_is_not_called_damaged(read, text, name, words):
    with pytest.raises(InputError, match=words) as caught:
        read(text, name)
    assert "damaged" not in str(caught.value)
