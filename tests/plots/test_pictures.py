"""Pictures are checked by their pixels, against the functions that they show."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.path import Path
from matplotlib.text import Text
from PIL import Image
from scipy import sparse

import femlite as fl
from femlite import plots
from femlite.plots._figure import arrange, describe, rows_of
from femlite.plots._raster import rasterise
from femlite.plots._screen import Screen, _Stamps
from femlite.plots._style import DIVERGING, number, rounded_out

TRI, QUAD, CUBE = fl.unit_square(3, "tri"), fl.unit_square(4, "quad"), fl.unit_cube(2)
SADDLE = fl.as_field(TRI, lambda x, y: (x - 0.5) * (y - 0.5))
SWIRL = fl.as_field(TRI, lambda x, y: (0.5 - y, x - 0.5), (2,))
SHADES = matplotlib.colormaps["viridis"](np.linspace(0, 1, 255), bytes=True).astype(int)


def pixels(figure):
    figure.canvas.draw()
    return np.asarray(figure.canvas.buffer_rgba()).astype(int)


def read(panel, points):
    """The values in [0, 1] that a viridis picture shows at these points; NaN off the map."""
    figure = plots.figure(panel)
    image = pixels(figure)[::-1]
    i, j = figure.axes[0].transData.transform(points).astype(int).T
    misses = abs(image[j, i, None] - SHADES).sum(axis=2)
    return np.where(misses.min(axis=1) < 6, misses.argmin(axis=1) / 254, np.nan)


def texts(figure):
    pixels(figure)
    return [t for t in figure.findobj(Text) if t.get_visible() and t.get_text()]


@pytest.mark.parametrize("mesh", [TRI, fl.distort(QUAD, 0.3), fl.unit_square(1, "quad")])
def test_the_colours_are_the_values_also_inside_coarse_cells(mesh):
    bump = lambda x, y: 16 * x * (1 - x) * y * (1 - y)
    at = np.random.default_rng(0).uniform(0.02, 0.98, (200, 2))
    shown = read(plots.field(fl.as_field(mesh, bump), limits=(0, 1)), at)
    assert shown == pytest.approx(bump(*at.T), abs=0.02)


def test_a_jump_is_not_smoothed():
    steps = fl.Space(QUAD, "Q0").interpolate(lambda x, y: 1.0 * (x > 0.5))
    at = np.column_stack([np.linspace(0.45, 0.55, 100), np.full(100, 0.4)])
    assert set(read(plots.field(steps), at)) == {0, 1}


def test_window_displacement_and_slice_show_the_right_place():
    x = fl.as_field(TRI, lambda x, y: x)
    zoomed = plots.field(x, limits=(0, 1), window=(0.6, 1.2, 0.1, 0.5))
    assert read(zoomed, [(0.7, 0.2), (1.1, 0.2)]) == pytest.approx([0.7, np.nan], 0.02, nan_ok=True)
    moved = plots.field(x, limits=(0, 1), displacement=fl.as_field(TRI, lambda x, y: (x, 0), (2,)))
    assert read(moved, [(1.6, 0.5)]) == pytest.approx([0.8], abs=0.01)
    solid = fl.as_field(CUBE, lambda x, y, z: (x + 2 * y + 4 * z) / 7)
    for level in (0, 0.3, 0.5, 1):
        cut = plots.field(solid, limits=(0, 1), slice=("y", level))
        expected = np.array([0.2 + 3.6, 0.7 + 0.4]) + 2 * level
        assert read(cut, [(0.2, 0.9), (0.7, 0.1)]) == pytest.approx(expected / 7, abs=0.01)


@pytest.mark.parametrize("size", [(40, 40), (97, 31), (12, 12)])
def test_triangles_leave_no_cracks_and_reproduce_a_plane(size):
    mesh = fl.distort(fl.unit_square(8, "tri"), 0.3, "random")
    for grid in (mesh, fl.unit_square(8, "tri")):
        corners = grid.points[grid.cells].T
        image = rasterise(corners, corners[0] + 3 * corners[1], (0, 1), (0, 1), *size)
        x, y = ((np.arange(n) + 0.5) / n for n in size)
        assert image == pytest.approx(x + 3 * y[:, None])


def test_scales_are_centred_if_signed_and_say_when_they_clip():
    scale = plots.field(SADDLE + 0.1).scale
    assert (scale.colours, scale.low) == (DIVERGING, -scale.high) and scale.high >= 0.35
    assert plots.field(SWIRL).scale.colours == "viridis"
    spike = fl.as_field(QUAD, lambda x, y: 1 / (x**2 + y**2 + 1e-4))
    assert plots.field(spike).scale.high >= 1e4
    clipped = plots.field(spike, clip=0.05).scale
    assert clipped.high < 100 and clipped.labels()[2].startswith("≥")


@pytest.mark.parametrize("value", [0, 3, -2e21, 1e-300])
def test_a_constant_field_has_a_scale_around_it(value):
    panel = plots.field(fl.as_field(TRI, value))
    assert panel.scale.low < value < panel.scale.high and panel._repr_png_()


def test_a_profile_follows_the_field_and_breaks_outside_the_mesh():
    curve = plots.profile(SADDLE, (0.25, -1), (0.25, 1))
    inside = curve.x >= 0
    assert curve.y[inside] == pytest.approx(-0.25 * (curve.x[inside] - 0.5))
    assert np.isnan(curve.y[~inside]).all()


def test_a_reference_slope_has_that_slope():
    h = np.array([0.4, 0.2, 0.1])
    figure = plots.figure(plots.curves(plots.line(h, 5 * h**1.9), log="xy", slopes=[2]))
    guide = next(line for line in figure.axes[0].lines if line.get_label() == "slope 2")
    (dx, dy), *_ = np.diff(np.log(guide.get_xydata()), axis=0)
    assert dy / dx == pytest.approx(2)


def stencil(ax):
    ax.plot([-1, 1, 1, -1], [-1, -1, 1, 1], "o")
    ax.annotate("$p_{NE}$", (0.9, 0.9), (0, 0), arrowprops={"arrowstyle": "->"})


def gallery():
    h, long = np.array([0.5, 0.25, 0.125]), "a title far too long for one line of a narrow panel"
    lines = [plots.line(h, h**k, f"the error of method {k}", marker=True) for k in (1, 2, 9)]
    return [
        plots.field(SWIRL, long, arrows=True, streamlines=SADDLE, mesh=True),
        plots.field(1e-7 * SADDLE, over=[plots.points(0.5, 0.5, "centre", hollow=True)]),
        plots.curves(lines, log="xy", slopes=[2], xlabel="h", ylabel="error"),
        plots.curves(plots.line([1e6, 2e6], [-12345.6, -12345.7]), ylabel="y", hlines=[-12345.65]),
        plots.mesh(QUAD, outline=fl.unit_square(2, "quad"), shade=[0], numbers=True),
        plots.mesh(CUBE),
        plots.bars({"first name": {"a": 1, "b": 2e4}, "second": {"a": 30}}, log=True),
        plots.matrix(np.arange(6).reshape(2, 3) - 2, numbers=True, rows=["u", "p"]),
        plots.matrix(sparse.eye(1000), sparsity=True, blocks=[400]),
        plots.basis("P2+", 6),
        plots.basis("P1", 0, surface=True),
        plots.diagram(
            stencil, "A stencil", window=(-2, 2, -1.5, 1.5), alt="Four points round one."
        ),
        plots.message("Nothing to draw here, for a reason that takes several lines to give."),
    ]


@pytest.mark.parametrize("projector", [False, True])
def test_no_panel_leaves_the_figure_or_covers_another(projector):
    figure = plots.figure(*gallery(), projector=projector)
    pixels(figure)
    boxes = [ax.get_tightbbox() for ax in figure.axes]
    for k, box in enumerate(boxes):
        assert (box.min >= 0).all() and (box.max <= figure.bbox.max).all(), k
        assert not box.padded(-1).count_overlaps(boxes[:k]), k


@pytest.mark.parametrize("projector", [False, True])
def test_nothing_is_cut_off_at_the_edge_of_a_labs_panel(projector):
    image = np.asarray(Image.open(io.BytesIO(Screen(projector).png(gallery()))))[::-1]
    for panel, (x, y, width, height, *_) in arrange(rows_of(gallery()), projector)[1]:
        part = image[y : y + height, x : x + width]
        assert min(part[[0, -1]].min(), part[:, [0, -1]].min()) > 200, panel.alt


def test_the_fast_screen_draws_the_same_whatever_came_before(monkeypatch):
    screen = Screen()
    screen.png(gallery()[::-1])
    used = screen.png(gallery())
    monkeypatch.setattr("femlite.plots._screen._STAMPS", _Stamps(0))
    assert used == Screen().png(gallery())


def test_the_fast_screen_shows_the_values():
    ramp = plots.field(fl.as_field(TRI, lambda x, y: x * y), limits=(0, 1))
    image = np.asarray(Image.open(io.BytesIO(Screen().png(ramp)))).astype(int)[:380]
    coloured = np.ptp(image, axis=2) > 30
    rows, columns = np.flatnonzero(coloured.any(axis=1)), np.flatnonzero(coloured.any(axis=0))
    for x, y in [(0.2, 0.9), (0.9, 0.3), (0.8, 0.8)]:
        pixel = image[rows[int((1 - y) * len(rows))], columns[int(x * len(columns))]]
        shown = abs(SHADES[:, :3] - pixel).sum(axis=1).argmin() / 254
        assert shown == pytest.approx(x * y, abs=0.015)


def test_the_kept_layers_stay_within_their_budget():
    stamps, made = _Stamps(50_000), []
    for key in [*range(10), 9, 0]:
        stamps.get(key, lambda key=key: made.append(key) or (0, 0, np.zeros(10_000, np.uint8)))
    assert made == [*range(10), 0]


def test_a_mesh_names_its_parts_and_dollars_stay_dollars():
    name = r"_$\nosuch{$ <é>"
    figure = TRI.mark(name, lambda x, y: x == 0).plot(title=name)
    assert {"left", "right", "top", "bottom", name} <= {t.get_text() for t in texts(figure)}
    curve = plots.line([0, 1], [0, 1], name)
    graph = plots.curves(curve, xlabel=name, ylabel=name, xticks={0: name, 1: name})
    assert Screen().png([graph, plots.bars({name: 1})])


def test_the_plot_methods_draw_their_panels():
    cavity = fl.problems.polynomial_cavity()
    study = fl.convergence(lambda n: {"error": n**-2.0}, [2, 4])
    flow = fl.three_field(QUAD, "T12", cavity)
    solid = fl.stokes(CUBE, "CR/P0", fl.Problem(force=lambda x, y, z: (y, 0, 0)))
    for figure, word in [
        (flow.plot(), "pressure"),
        (flow.stress.plot(), "stress xy"),
        (fl.stokes(TRI, "P2/P1", cavity).plot(), "vorticity"),
        (solid.plot(slice=("x", 0.4)), "z"),
        (fl.inf_sup(QUAD, "Q1/Q0").plot(), "mode 1 (spurious)"),
        (CUBE.plot(), "from behind"),
        (study.plot(), "slope 2"),
        (fl.element("Q0macro").plot(), "Q0macro: function 2"),
        (fl.element("T15").plot(k=14), "T15: bubble 14, xy"),
        (fl.element("CR", "tet").plot(k=0), "x"),
    ]:
        assert word in {text.get_text() for text in texts(figure)}
        assert repr(figure) == "<femlite figure>"


def test_pyplot_saves_a_figure_that_was_made_before_it_was_imported(tmp_path):
    script = (
        "import sys, femlite as fl; fl.as_field(fl.unit_square(2), 1).plot();"
        "import matplotlib.pyplot as plt; plt.savefig(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.pdf"], check=True)
    assert b"/Subtype /Image" in (tmp_path / "a.pdf").read_bytes()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: plots.field(np.ones(3)), "must be a field"),
        (lambda: plots.field(SADDLE, limits=(1, 0)), "low < high"),
        (lambda: plots.field(SADDLE, window=(2, 3, 0, 1)), "misses the mesh"),
        (lambda: plots.field(SADDLE, window=(0, 1)), "left, right, bottom, top"),
        (lambda: plots.field(SADDLE, arrows=True), "vector field"),
        (lambda: plots.field(SADDLE, streamlines=fl.as_field(QUAD, 1)), "on the mesh"),
        (lambda: plots.field(SADDLE, slice=("z", 0)), "three dimensions"),
        (lambda: plots.field(fl.as_field(CUBE, 1), slice=("z", 2)), "from 0 to 1"),
        (lambda: plots.profile(SWIRL, (0, 0), (1, 1)), "take a component"),
        (lambda: plots.line([1, 2], [1]), "one length"),
        (lambda: plots.curves([1, 2], [3, 4]), "plots.line"),
        (lambda: plots.curves(slopes=[2]), 'log="xy"'),
        (lambda: plots.curves(log="y", ylim=(0, 1)), "positive"),
        (lambda: plots.matrix([1, 2]), "rows and columns"),
        (lambda: plots.basis("P1", 3), "0 to 2"),
        (lambda: plots.figure(SADDLE), "made of panels"),
        (lambda: plots.surface(SWIRL), "scalar field on a plane"),
        (lambda: plots.basis("P1", 0, cell="tet", surface=True), "plane mesh"),
        (lambda: plots.diagram(stencil, window=(0, 1, 0, 1), alt=""), "alt text"),
        (lambda: SADDLE.plot(ax="left"), "plt.subplots"),
        (lambda: Screen().png(plots.mesh(TRI), 0), "density"),
    ],
)
def test_a_mistake_is_explained(make, words):
    with pytest.raises(fl.InputError, match=words):
        make()


def test_numbers_and_round_ranges():
    values = [0.0, -0.0, 0.25, -3e-5, 1e-7, 1234.5, 99999.0, float("inf")]
    assert [*map(number, values)] == ["0", "0", "0.25", "−3·10⁻⁵", "10⁻⁷", "1230", "10⁵", "inf"]
    assert rounded_out(-0.03, 1.01, 5) == pytest.approx((-0.2, 1.2))


@pytest.mark.parametrize("density", [1.25, 2])
def test_a_dense_screen_gets_the_same_layout_in_more_pixels(density):
    screen = Screen()
    first = screen.png(gallery())
    plain, dense = (Image.open(io.BytesIO(png)) for png in (first, screen.png(gallery(), density)))
    assert dense.size == (1000 * density, round(plain.height * density))
    small = [np.asarray(im.resize((125, 150), Image.Resampling.BOX), int) for im in (plain, dense)]
    assert (abs(small[0] - small[1]).max(axis=2) > 50).mean() < 0.004
    assert screen.png(gallery()) == first


def test_a_field_is_sampled_at_every_pixel_of_a_dense_screen():
    ramp = plots.field(fl.as_field(TRI, lambda x, y: x), limits=(0, 1), width=0.25)
    rows = [
        np.asarray(Image.open(io.BytesIO(Screen().png([ramp, plots.message("")], d))))[180 * d]
        for d in (1, 2)
    ]
    plain, dense = (len(np.unique(row, axis=0)) for row in rows)
    assert plain < 130 and dense > 1.7 * plain


def test_alt_text_says_what_is_shown():
    told = describe(gallery())
    for words in [
        "(1) Colour map: a title far too long",
        "colours from 0 to 0.75; x from 0 to 1, y from 0 to 1; with streamlines, arrows, the mesh.",
        "error against h; the error of method 1: values from 0.12 to 0.5",
        "boundary parts left, right",
        "first name b about 20000",
        "Matrix of 2 rows and 3 columns",
        "heights from 0 to 1",
        "Four points round one.",
        "Nothing to draw here",
    ]:
        assert words in told
    noise = [describe(plots.curves(plots.line([0, 1], [e, 1]))) for e in (1e-16, -3e-15)]
    assert noise[0] == noise[1]
    assert describe(plots.mesh(TRI, alt="Nine squares, halved.")) == "Nine squares, halved."


def test_a_checkerboard_shows_in_grey_and_to_the_colour_blind():
    scale = plots.field(SADDLE).scale
    rgb = scale.paint(np.linspace(scale.low, scale.high, 21))[:, :3] / 255
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    light = linear @ [0.2126, 0.7152, 0.0722] + 0.05
    assert light[-1] / light[0] > 4.5  # WCAG's contrast for text
    assert (np.diff(light[:11]) > 0).all() and (np.diff(light[10:]) < 0).all()
    assert np.ptp(rgb[10]) == 0 and light[10] / light[-1] > 2
    # The sign lies along blue to yellow, which readers who confuse red and green do see.
    yellowness = linear[:, :2].mean(axis=1) - linear[:, 2]
    assert (yellowness[:10] < -0.05).all() and (yellowness[11:] > 0.05).all()


def streamlines(flow):
    figure = plots.figure(plots.field(flow.velocity, streamlines=flow.stream_function))
    return figure.axes[0].patches[0].get_path().to_polygons(closed_only=False)


@pytest.mark.filterwarnings("ignore::femlite.SpuriousModeWarning")
@pytest.mark.parametrize("n", [4, 8])
@pytest.mark.parametrize(
    ("pair", "cell"), [("P2/P1", "tri"), ("MINI/P1", "tri"), ("Q1/Q0", "quad")]
)
def test_a_single_vortex_has_no_stray_loops(pair, cell, n):
    stirred = fl.Problem(force=lambda x, y: (y - 0.5, 0.5 - x))
    for problem in (stirred, fl.problems.lid_driven_cavity()):
        assert len(streamlines(fl.stokes(fl.unit_square(n, cell), pair, problem))) == 12


def test_a_real_corner_eddy_keeps_its_streamlines():
    problem = fl.Problem(velocity={"top": (1, 0)}, viscosity=1 / 400)
    flow = fl.navier_stokes(fl.unit_square(12, "tri"), "P2/P1", problem)
    lines, psi = streamlines(flow), flow.stream_function
    centre = psi.space.positions[psi.coefficients.argmax()]
    assert len(lines) == 14 and centre[0] > 0.8 and centre[1] < 0.2
    assert all(Path(loop).contains_point(centre) for loop in lines[12:])


def test_a_tent_stands_on_its_node_and_is_as_high_as_its_values():
    def poles(element, k):
        ax = plots.figure(plots.basis(element, k, surface=True)).axes[0]
        foot, top = ax.patches[1].get_path().vertices.reshape(-1, 2, 2).transpose(1, 0, 2)
        assert top[:, 0] == pytest.approx(foot[:, 0])
        corners = np.concatenate([path.vertices for path in ax.collections[0].get_paths()])
        assert np.linalg.norm(corners - top[:, None], axis=2).min(axis=1).max() < 1e-6
        return (top - foot)[:-1, 1] / (top - foot)[-1, 1]

    assert poles("P1", 1) == pytest.approx([0, 1, 0], abs=1e-6)
    assert poles("P2", 4) == pytest.approx(np.eye(6)[4], abs=1e-6)


def test_a_diagram_has_the_courses_style_and_its_true_shape():
    panel = plots.diagram(stencil, window=(-2, 2, -1.5, 1.5), alt="Four points.")
    figure = plots.figure(panel, projector=True)
    (label,), (ax,) = [t for t in texts(figure) if "NE" in t.get_text()], figure.axes
    assert label.get_size() == pytest.approx(14.4) and ax.lines[0].get_color() == plots.COLOURS[0]
    assert ax.bbox.height / ax.bbox.width == pytest.approx(0.75) and not ax.axison
    assert figure.alt == "Four points."
