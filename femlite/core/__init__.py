"""The finite element core, on numpy and scipy alone. Read its folders in this order:

geometry    reference cells, quadrature, meshes, points in cells
discrete    elements, spaces, fields, assembly
algebra     the ordering and the solver of saddle point systems
flows       problems, boundary conditions, the three solvers, their result
analysis    inf-sup constants and Zhou's recovery

Comments give the axes of arrays, with the same letters everywhere:

c  cell           q  point in a cell      i, j  basis function    s  scalar basis function
v  vertex         f  facet                d, e  direction         k  component
"""
