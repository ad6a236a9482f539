/* Guest code acts this out, at the points that a scenario marks with lc_fault. */
#include "faults/fault.h"

FAULT(.name = "swallowed-interrupt",
      .summary = "A task, hook or sink clears an interrupt and carries on.",
      .effect = "swallowed an interrupt");
