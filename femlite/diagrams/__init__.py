"""The lessons' diagrams, one module to a lesson, so that a lesson draws each in one line."""
