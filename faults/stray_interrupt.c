/* Guest code acts this out, at the points that a scenario marks with lc_fault. */
#include "faults/fault.h"

FAULT(.name = "stray-interrupt", .summary = "A thread is interrupted by code that does not own it.",
      .effect = "got a stray interrupt");
