#include "io/geometry/script.h"

#include "base/text.h"

/* A CAD file says nothing of sizes, so its holes and fillets get this many cells a turn. */
enum { CELLS_PER_TURN = 12 };

/* Gmsh makes about 1e5 cells a second in 0.5 KB each. */
static const double most_boxes = 1e9;

static const char join_and_number[] =
    "fvp_bodies() = Volume{:}; fvp_count = #fvp_bodies();\n"
    "If (fvp_count)\n"
    "  If (fvp_count > 1) BooleanFragments{Volume{:}; Delete;}{} EndIf\n"
    "  fvp_bodies() = Volume{:}; fvp_faces() = Surface{:};\n"
    "  For i In {0:#fvp_bodies() - 1}\n"
    "    Physical Volume(fvp_bodies(i)) = fvp_bodies(i);\n"
    "  EndFor\n"
    "  For i In {0:#fvp_faces() - 1}\n"
    "    Physical Surface(fvp_faces(i)) = fvp_faces(i);\n"
    "  EndFor\n"
    "Else\n"
    "  fvp_bodies() = Surface{:}; fvp_count = #fvp_bodies();\n"
    "  If (!fvp_count) Error(\"the file has no solids and no faces\"); Abort; EndIf\n"
    "  If (fvp_count > 1) BooleanFragments{Surface{:}; Delete;}{} EndIf\n"
    "  fvp_bodies() = Surface{:}; fvp_faces() = Curve{:};\n"
    "  For i In {0:#fvp_bodies() - 1}\n"
    "    Physical Surface(fvp_bodies(i)) = fvp_bodies(i);\n"
    "  EndFor\n"
    "  For i In {0:#fvp_faces() - 1}\n"
    "    Physical Curve(fvp_faces(i)) = fvp_faces(i);\n"
    "  EndFor\n"
    "EndIf\n"
    "If (#fvp_bodies() != fvp_count)\n"
    "  Warning(\"some of the %g bodies overlap, and are cut into %g that do not\",\n"
    "          fvp_count, #fvp_bodies());\n"
    "EndIf\n";

/* This is said twice: before the geometry, for one that meshes itself, and after it, to overrule
 * one that sets these options. */
static PetscErrorCode append_choices(const FvpGeometryOptions *options, char **text) {
  if (options->order)
    PetscCall(fvp_text_append(text, "Mesh.ElementOrder = %d;\n", (int)options->order));
  if (options->size > 0)
    PetscCall(fvp_text_append(text,
                              "Mesh.MeshSizeMax = %.17g / Mesh.MeshSizeFactor;\n"
                              "Mesh.MeshSizeMin = Min(Mesh.MeshSizeMin, Mesh.MeshSizeMax);\n",
                              (double)options->size));
  return 0;
}

static PetscErrorCode write_opening(const FvpScriptPlan *plan, char **text) {
  PetscCall(fvp_text_format(text, "General.ExpertMode = 1;\n"));
  const PetscInt per_turn = PetscMax(plan->options.per_turn, plan->cad ? CELLS_PER_TURN : 0);
  if (per_turn)
    PetscCall(fvp_text_append(text, "Mesh.MeshSizeFromCurvature = %d;\n", (int)per_turn));
  if (plan->unit)
    PetscCall(fvp_text_append(text, "Geometry.OCCTargetUnit = \"%s\";\n", plan->unit));
  PetscCall(append_choices(&plan->options, text));
  return fvp_text_append(text, "%s Str(" FVP_SCRIPT_VARIABLE ");\n",
                         plan->cad ? "Merge" : "Include");
}

static PetscErrorCode append_size_check(double size, char **text) {
  return fvp_text_append(
      text,
      "SyncModel; BoundingBox; fvp_size = %.17g;\n"
      "fvp_count = (1 + (General.MaxX - General.MinX) / fvp_size) *\n"
      "  (1 + (General.MaxY - General.MinY) / fvp_size) *\n"
      "  (1 + (General.MaxZ - General.MinZ) / fvp_size);\n"
      "If (fvp_count > %g)\n"
      "  Error(\"a mesh size of %%g fits %%.2g times into its bounding box, and the limit is %g. "
      "The size is in the geometry's own units\", fvp_size, fvp_count);\n"
      "EndIf\n",
      size, most_boxes, most_boxes);
}

PetscErrorCode fvp_script_write(const FvpScriptPlan *plan, char **text) {
  const FvpGeometryOptions *options = &plan->options;
  const double factor = options->factor > 0 ? options->factor : 1;

  PetscCall(write_opening(plan, text));
  PetscCall(fvp_text_append(text, "General.Verbosity = 4; General.Terminal = 1;\n"));
  if (plan->cad)
    PetscCall(fvp_text_append(text, "SetFactory(\"OpenCASCADE\");\n%s", join_and_number));
  PetscCall(append_choices(options, text));
  if (options->size > 0) PetscCall(append_size_check(options->size * factor, text));
  if (factor != 1)
    PetscCall(fvp_text_append(text, "Mesh.MeshSizeFactor *= %.17g; Mesh.FlexibleTransfinite = 1;\n",
                              factor));
  if (options->order > 1)
    PetscCall(
        fvp_text_append(text, "Mesh.SecondOrderLinear = 0; Mesh.SecondOrderIncomplete = 0;\n"));
  if (plan->untangle) PetscCall(fvp_text_append(text, "Mesh.HighOrderOptimize = 1;\n"));
  return fvp_text_append(text, "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;\n"
                               "Mesh.NbPartitions = 0; Mesh.PartitionSplitMeshFiles = 0;\n");
}
