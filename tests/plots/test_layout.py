import femlite as fl
from femlite import plots


def test_titles_fit_above_panels_of_different_shapes():
    field = fl.as_field(fl.problems.cook_mesh(2), lambda x, y: x)
    diagram = plots.diagram(lambda ax: ax.plot([0, 59]), "A", window=(0, 59, 0, 72), alt="A line")
    figure = plots.figure(diagram, plots.field(field, "B"), plots.field(field, "C"))
    figure.canvas.draw()
    assert max(ax.title.get_window_extent().y1 for ax in figure.axes) < figure.bbox.y1
