"""Reference cells, quadrature rules, meshes and points in their cells."""
