// Half the section of a condenser bushing, in millimetres: x is the radius, and y runs along the
// rod from the middle of the flange. Two foils lie in the paper.
SetFactory("OpenCASCADE");
Rectangle(1) = {20, 0, 0, 60, 400};
Rectangle(2) = {80, 0, 0, 320, 400};
Point(11) = {40, 0, 0};
Point(12) = {40, 300, 0};
Point(13) = {60, 0, 0};
Point(14) = {60, 200, 0};
Point(15) = {80, 0, 0};
Point(16) = {80, 100, 0};
Line(11) = {11, 12};
Line(12) = {13, 14};
Line(13) = {15, 16};
BooleanFragments{Surface{1, 2}; Delete;}{Curve{11:13}; Delete;}
MeshSize{PointsOf{Surface{2};}} = 50;
MeshSize{Point In BoundingBox{0, -1, -1, 81, 401, 1}} = 10;

Physical Surface("paper") = {1};
Physical Surface("oil") = {2};
Physical Curve("rod") = Curve In BoundingBox{19, -1, -1, 21, 401, 1};
Physical Curve("inner_foil") = Curve In BoundingBox{39, -1, -1, 41, 301, 1};
Physical Curve("outer_foil") = Curve In BoundingBox{59, -1, -1, 61, 201, 1};
Physical Curve("flange") = Curve In BoundingBox{79, -1, -1, 81, 101, 1};
Physical Curve("tank") = Curve In BoundingBox{399, -1, -1, 401, 401, 1};
