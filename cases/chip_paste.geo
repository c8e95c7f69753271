// A chip on a copper spreader, in millimetres. The two are meshed apart, each at its own size.
SetFactory("OpenCASCADE");
Box(1) = {-15, -15, 0, 30, 30, 3};
Box(2) = {-5, -5, 3, 10, 10, 0.8};
MeshSize{PointsOf{Volume{1};}} = 2.5;
MeshSize{PointsOf{Volume{2};}} = 1.5;

Physical Volume("spreader") = {1};
Physical Volume("chip") = {2};
Physical Surface("cold_plate") = {5};
