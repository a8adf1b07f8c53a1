// Two unit squares side by side. Each file here is `gmsh -2 squares.geo -o FILE` with these options:
//   v41.msh                                    v22.msh         -format msh22
//   v41_all.msh         -save_all              v22_binary.msh  -format msh22 -bin
//   v41_all_binary.msh  -save_all -bin         v22_all.msh     -format msh22 -save_all
//   v40.msh             -format msh40          parametric.msh  -save_parametric
//   second_order.msh    -order 2               partitioned.msh -part 2
//   second_order.inp    -order 2               medit.mesh
//   mixed.msh           -setnumber quads 1     quads.msh       -setnumber quads 2
//   tetrahedra.msh      -setnumber solid 1 -3  hexahedra.msh   -setnumber solid 1 -setnumber quads 2 -3
//   second_order.mesh, second_order.su2  -order 2         binary.vtk  -bin
//   third_order.inp, .su2, .vtk  -order 3 -setnumber quads 2
//   incomplete.msh      -order 3 -setnumber Mesh.SecondOrderIncomplete 1
//   first_tag.msh, .mesh, .vtk  -setnumber Mesh.FirstNodeTag 100000000, the first as -format msh22 -bin
//   v22_parametric.msh  -format msh22 -bin -save_parametric
//   ghosts.msh          -format msh22 -bin -part 3 -part_ghosts
//   tetra10.msh         -setnumber solid 1 -3 -order 2
// pieces.vtu is binary.vtk as VTK 9 saves it in three pieces, appended raw and compressed, and
// v51.vtk is the same in binary, with normals and a field of text.
DefineConstant[quads = 0, solid = 0];
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Point(7) = {5, 5, 0};  // in no cell
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {7, -4, -3, -2};  // the second runs clockwise
Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 3; Transfinite Surface{1, 2};
For k In {1:quads}
  Recombine Surface{k};
EndFor

If (solid)
  If (quads)
    Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
  Else
    Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; }
  EndIf
  Physical Surface("floor", 1) = {1, 2};
  Physical Volume("floor", 1) = {1, 2};
Else
  Physical Curve("entrée d'air", 1) = {6};
  Physical Curve(3) = {-3};
  Physical Curve(4) = {3, 6};        // both curves are now in two groups
  Physical Curve("middle", 5) = {7}; // an interior curve
  Physical Surface("middle", 1) = {1, 2};
  Physical Surface(2) = {1};
EndIf
