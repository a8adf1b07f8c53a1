"""Flow problems, the three solvers and their result."""
