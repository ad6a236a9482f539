/* Guest code acts this out, at the points that a scenario marks with lc_fault. */
#include "faults/fault.h"

FAULT(.name = "task-throws",
      .summary = "A task returns an error, ends its thread or throws a C++ exception.",
      .effect = "threw");
