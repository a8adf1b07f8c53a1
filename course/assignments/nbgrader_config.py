"""Settings for nbgrader, which reads this file when it is run from this folder."""

c = get_config()  # noqa: F821 - nbgrader supplies this name

c.CourseDirectory.course_id = "femlite"
c.ExecutePreprocessor.timeout = 120  # seconds for one cell; then it is interrupted, and fails
c.ClearSolutions.text_stub = "*Write your answer here.*"

# To use `release_assignment` and `collect`, name a folder that you and every student can write to:
# c.Exchange.root = "/srv/nbgrader/exchange"
