"""A picture is an ordinary matplotlib figure: a student's usual next steps work on it."""

import io
import pickle

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text

import femlite as fl
from femlite import labs, plots

MESH = fl.unit_square(3, "tri")
FLOW = fl.stokes(MESH, "P2/P1", fl.Problem(velocity={"top": (1, 0)}))
STUDY = fl.convergence(lambda n: {"velocity_l2": n**-2.0}, [2, 4])
PLOTS = {
    "field": FLOW.pressure.plot,
    "flow": FLOW.plot,
    "mesh": MESH.plot,
    "solid": fl.unit_cube(1).plot,
    "study": STUDY.plot,
    "inf-sup": fl.inf_sup(MESH, "P2/P1").plot,
    "basis": lambda **options: fl.element("P1", "tri").plot(k=0, **options),
    "tent": lambda **options: fl.element("P1", "tri").plot(k=0, surface=True, **options),
    "bars": lambda **options: plots.figure(plots.bars({"σ": {"α": 1}}, "β"), **options),
    "matrix": lambda **options: plots.figure(plots.matrix(np.eye(2), numbers=True), **options),
}
every_plot = pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)


@pytest.fixture(autouse=True)
def no_open_figures():
    plt.close("all")
    yield
    plt.close("all")


def pixels(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[::-1, :, :3]


def colour_at(ax, point):
    image = pixels(ax.figure)
    i, j = ax.transData.transform(point).astype(int)
    return image[j, i].tolist()


@every_plot
@pytest.mark.parametrize("own", [False, True])
def test_what_a_student_adds_is_on_top(plot, own):
    ax = plt.subplots()[1] if own else None
    figure = plot(ax=ax)
    assert figure is plt.gcf() and len(plt.get_fignums()) == 1
    ax = plt.gca()
    assert ax is figure.axes[0] and ax.has_data()
    point = ax.transData.inverted().transform(ax.transAxes.transform((0.3, 0.3)))
    ax.scatter(*point, s=200, color="#ff00ff")
    assert colour_at(ax, point) == [255, 0, 255]


@every_plot
def test_nothing_of_ours_goes_to_latex_but_a_students_title_does(plot, monkeypatch):
    monkeypatch.setattr(Text, "draw", lambda *_: None)  # measuring a text calls LaTeX already
    monkeypatch.setattr("matplotlib.texmanager.TexManager.make_dvi", lambda *a: pytest.fail(str(a)))
    with matplotlib.rc_context({"text.usetex": True}):
        figure = plot(projector=True)
        figure.savefig(io.BytesIO())
        assert not [text for text in figure.findobj(Text) if text.get_text() and text.get_usetex()]
        assert figure.axes[0].set_title(r"\emph{mine}").get_usetex()


def test_titles_labels_and_scales_can_be_changed():
    figure = plots.figure(plots.curves(plots.line([1, 2], [1, 1000]), title="$old$", xlabel="$x$"))
    (ax,) = figure.axes
    assert ax.get_title() == "$old$" and not ax.title.get_parse_math()
    assert ax.set_title("$h^2$").get_parse_math() and ax.set_xlabel("$h$").get_parse_math()
    ax.set_yscale("log")
    ax.set_xlim(0, 50)
    pixels(figure)
    assert "$old$" not in [text.get_text() for text in figure.findobj(Text)]
    assert 0.5 < ax.get_ylim()[0] < 1 and ax.get_xticklabels()[-1].get_text() == "50"
    assert all(label.get_parse_math() for label in ax.get_yticklabels())


def test_a_graph_grows_to_hold_another_line_which_has_a_colour_of_its_own():
    ax = STUDY.plot().axes[0]
    (mine,) = ax.plot([0.01, 1], [1e-6, 1], label="mine")
    assert ax.get_ylim()[0] < 1e-6 and mine.get_color() != ax.lines[0].get_color()
    assert [t.get_text() for t in ax.legend().get_texts()] == ["velocity, L²", "slope 2", "mine"]


def test_two_studies_share_one_axes():
    ax = plt.subplots()[1]
    STUDY.plot(ax=ax)
    fl.convergence(lambda n: {"other": n**-3.0}, [50, 100]).plot(ax=ax)
    assert ax.get_xlim()[0] < 0.01 and ax.get_xlim()[1] > 0.5
    colours = {line.get_label(): line.get_color() for line in ax.lines}
    assert colours["other"] != colours["velocity, L²"]
    assert {text.get_text() for text in ax.get_legend().get_texts()} == set(colours)


def test_a_field_follows_its_axes_and_its_colour_bar():
    ax = plt.subplots()[1]
    fl.as_field(MESH, lambda x, y: y).plot(ax=ax)
    (image,) = ax.images
    image.set(cmap="gray", clim=(0, 0.5))
    ax.set(yscale="log", ylim=(1, 0.01), aspect="auto")
    assert colour_at(ax, (0.5, 0.1)) == pytest.approx([51] * 3, abs=2)
    assert image.colorbar.ax.get_ylim() == (0, 0.5)


@pytest.mark.parametrize("plot", [FLOW.plot, FLOW.pressure.plot])
def test_a_zoom_keeps_the_layout(plot):
    figure = plot()
    figure.savefig(io.BytesIO())
    width = figure.axes[0].bbox.width
    plt.axis([0.8, 1, 0.8, 1])
    figure.savefig(io.BytesIO())
    assert figure.axes[0].bbox.width == pytest.approx(width, rel=0.2)


def test_the_field_is_pyplots_current_image_and_a_wrong_option_gets_a_cure():
    (image,) = FLOW.pressure.plot().axes[0].images
    plt.clim(-1, 2)
    plt.set_cmap("viridis")
    assert (image.get_clim(), image.get_cmap().name) == ((-1, 2), "viridis")
    with pytest.raises(TypeError, match=r"plt\.set_cmap"):
        FLOW.plot(cmap="gray")


def test_several_axes_take_a_panel_each():
    axes = plt.subplots(2, 2)[1]
    FLOW.plot(ax=axes[0])
    assert [ax.get_title() for ax in axes.flat] == ["P2/P1: speed", "pressure", "", ""]
    with pytest.raises(fl.InputError, match="3 panels, and ax has 1"):
        FLOW.stress.plot(ax=axes[1, 0])
    assert not axes[1, 0].has_data()


@pytest.mark.parametrize("kind", ["pdf", "svg"])
def test_a_resized_figure_saves_whole_and_pickles(kind):
    figure = pickle.loads(pickle.dumps(FLOW.plot()))
    figure.set_size_inches(7, 3)
    figure.savefig(io.BytesIO(), format=kind)
    box = figure.get_tightbbox()
    assert (box.min >= 0).all() and (box.max <= (7, 3)).all()


def test_a_loop_that_saves_figures_does_not_pile_them_up():
    mine = plt.figure()
    for _ in range(22):
        plots.figure(plots.message("")).savefig(io.BytesIO(), format="raw", dpi=10)
    assert len(plt.get_fignums()) == 12 and plt.fignum_exists(mine.number)


def test_labs_and_panels_open_no_figure(tmp_path):
    labs.poisson().save(tmp_path / "lab.png")
    plots.mesh(MESH)._repr_mimebundle_()
    assert not plt.get_fignums()


def test_a_flow_with_no_stress_shows_its_other_fields():
    class TwoFields:
        alpha = 1.0

        def __getattr__(self, name):
            if name == "stress":
                raise fl.InputError("There is no stress.")
            return getattr(FLOW, name)

    titles = [ax.get_title() for ax in plots.plot_flow(TwoFields()).axes]
    assert titles[1:] == ["pressure", "vorticity"]
