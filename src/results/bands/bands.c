#include "results/bands/bands.h"

void fvp_bands_destroy(FvpBands **bands) {
  if (!*bands) return;
  free((*bands)->goals);
  free((*bands)->shares);
  free(FVP_TAKE(bands));
}
