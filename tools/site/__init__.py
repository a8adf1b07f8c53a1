"""The web site's own parts. docs/contributing.md says how they fit together."""
