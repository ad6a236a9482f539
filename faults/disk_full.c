/* A close or fsync that fails reports earlier writes as lost, as on NFS. See close(2). */
#include "faults/fault.h"

#include <errno.h>

enum { OUTRIGHT, AFTER_A_SHORT_WRITE, VARIANTS };

static bool applies(const offered_call *call) {
    if (call->file != FILE_ON_DISK) {
        return call->kind == CALL_RENAME || (call->kind == CALL_OPEN && call->creates);
    }
    return (call->kind == CALL_WRITE && call->size > 0) || call->kind == CALL_FSYNC ||
           call->kind == CALL_CLOSE;
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    if (variant == AFTER_A_SHORT_WRITE && strikes == 0 && call->kind == CALL_WRITE &&
        call->size > 1) {
        call->size /= 2;
        call->next_error = ENOSPC;
    } else {
        call->error = ENOSPC;
    }
}

FAULT(.name = "disk-full",
      .summary = "Creating, writing, syncing, closing or renaming a file fails with ENOSPC, "
                 "outright or after a short write.",
      .effect = "filled the disk halfway through", .variants = VARIANTS, .applies = applies,
      .strike = strike);
