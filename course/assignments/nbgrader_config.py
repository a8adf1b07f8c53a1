"""Settings for nbgrader, which reads this file when it is run from this folder."""

from nbgrader.converters import Autograde
from nbgrader.preprocessors import Execute, OverwriteCells
from nbgrader.utils import compute_checksum, is_grade

c = get_config()  # noqa: F821 - nbgrader supplies this name

c.CourseDirectory.course_id = "femlite"
c.ExecutePreprocessor.timeout = 120  # seconds for one cell; then it is interrupted, and fails
c.ClearSolutions.text_stub = "*Write your answer here.*"

# To use `release_assignment` and `collect`, name a folder that you and every student can write to:
# c.Exchange.root = "/srv/nbgrader/exchange"


class RestoreQuietly(OverwriteCells):
    """Put the hidden tests back, and report a changed cell only if the student changed it."""

    def preprocess_cell(self, cell, resources, cell_index):
        released = cell.metadata.get("nbgrader", {}).get("checksum")
        self.untouched = is_grade(cell) and released == compute_checksum(cell)
        return super().preprocess_cell(cell, resources, cell_index)

    def report_change(self, name, attr, old, new):
        if not (attr == "checksum" and self.untouched):
            super().report_change(name, attr, old, new)


class ExecuteFairly(Execute):
    """Run every test, and let it fail by an exception alone."""

    def preprocess_cell(self, cell, resources, index):
        if is_grade(cell):
            cell.metadata.pop("tags", None)  # a test tagged skip-execution would pass unrun
        cell, resources = super().preprocess_cell(cell, resources, index)
        for output in cell.get("outputs", []):
            if output.output_type == "stream":
                output.name = "stdout"  # nbgrader fails a cell for any warning or progress bar
        return cell, resources


ours = {OverwriteCells: RestoreQuietly, Execute: ExecuteFairly}
for stage in ("sanitize_preprocessors", "autograde_preprocessors"):
    c.Autograde[stage] = [ours.get(step, step) for step in getattr(Autograde, stage).default()]
