"""Elements, the spaces and fields they make on a mesh, and assembly."""
