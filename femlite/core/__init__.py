"""The method, on numpy and scipy alone. The files' names give the reading order:

a_cells       the three reference cells, and derivatives by a complex step
b_quadrature  points and weights that stand for an integral
c_mesh        numbered vertices, edges, faces and cells
d_points      the map from the reference cell to each cell, and its Jacobian
e_elements    polynomials and nodes make basis functions
f_catalogue   the course's elements, a line each
g_spaces      an element on a mesh: numbered unknowns
h_fields      functions on a mesh, and arithmetic on them
i_forms       the words of a weak form: inner, grad, div
j_assembly    from a form to its vector and its matrix
k_conditions  a problem's data; which unknowns are prescribed
l_solve       the system F(x) = 0, and Newton's method
m_equations   Stokes, Navier-Stokes and three fields, as weak forms
n_inf_sup     the two inf-sup constants, as eigenproblems
o_recovery    Zhou's post-processing

To see where all this leads, look first at `stokes` in m_equations. On a first reading, skip the
last two files, `_gauss_jacobi`, `_ranks`, `_unmapped`, `Anywhere`, `_with_degree`, and all that is
about bubble tensors.

Whatever is imported from `..` lies outside the core, and need not be opened. Read it like this:

check.f(...), expect, finite,   raise an error on bad input; otherwise return it, tidied
  posed, tested
user.evaluate, user.at          call the user's function, or repeat a constant, at some points
pointwise.dot, .matmul, ...     what their names say, on arrays of values
Solver.solve(K, b)              scipy's spsolve on the free unknowns, with zeros in the prescribed
                                  places. In a closed domain it also settles the pressure's
                                  constant, as if one unknown were dropped
least_modes                     scipy's eigh
make_flow, coefficients_of      cut the vector of all coefficients into fields, and join them up
frozen(a), kept(f, ...)         a, and f(...)
Safeguards                      says when an iteration stops
anything else                   is for speed, printing or convenience

Comments give the axes of arrays, with the same letters everywhere:

c  cell      q  point in a cell    i, j  basis function    s  scalar basis function
v  vertex    f  facet              d, e  direction         k  component
a, b  slot: one entry of a test function or of an unknown, or of its gradient (see g_spaces)

In the weak forms, u, p and sigma are the unknowns, and v, q and tau their test functions.
"""
