#include "faults/fault.h"

static bool applies(const offered_call *call) {
    return call->kind == CALL_MALLOC || call->kind == CALL_REALLOC;
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->dirty = true;
}

FAULT(.name = "dirty-heap",
      .summary = "New memory from malloc holds junk, where it would often happen to be zero.",
      .style = FAULT_AMBIENT, .always_persists = true, .effect = "returned memory full of junk",
      .applies = applies, .strike = strike);
