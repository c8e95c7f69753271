// A layer of soil 10 m deep, under a dam 12 m wide with a sheet pile 5 m long below its middle.
SetFactory("OpenCASCADE");
Rectangle(1) = {-60, -10, 0, 120, 10};
Point(11) = {0, 0, 0};
Point(12) = {0, -5, 0};
Point(13) = {-6, 0, 0};
Point(14) = {6, 0, 0};
Line(11) = {11, 12};
BooleanFragments{Surface{1}; Delete;}{Curve{11}; Point{13, 14}; Delete;}
MeshSize{PointsOf{Surface{1};}} = 5;
MeshSize{Point In BoundingBox{-7, -6, -1, 7, 1, 1}} = 0.4;

Physical Surface("soil") = {1};
Physical Curve("pile") = Curve In BoundingBox{-0.1, -6, -1, 0.1, 1, 1};
Physical Curve("reservoir") = Curve In BoundingBox{-61, -0.1, -1, -5, 1, 1};
Physical Curve("river") = Curve In BoundingBox{5, -0.1, -1, 61, 1, 1};
Physical Curve("base") = Curve In BoundingBox{-7, -0.1, -1, 7, 1, 1};
