/* Guest code acts this out, at the points that a scenario marks with lc_fault. */
#include "faults/fault.h"

FAULT(.name = "hook-throws",
      .summary =
          "A hook, handler or cleanup throws, in each form that the target says it survives.",
      .effect = "threw");
