#include "faults/fault.h"

#include <errno.h>

/* The errno that the call's manual page gives for broken hardware or a lost peer, or 0. */
static int error_for(const offered_call *call) {
    const bool moves_bytes =
        (call->kind == CALL_READ || call->kind == CALL_WRITE) && call->size > 0;
    if (call->file == FILE_ON_DISK) {
        return moves_bytes || call->kind == CALL_FSYNC || call->kind == CALL_CLOSE ? EIO : 0;
    }
    if (call->file != FILE_STREAM_SOCKET || !call->has_peer) {
        return 0;
    }
    if (call->kind == CALL_CONNECT) {
        return ECONNREFUSED;
    }
    return moves_bytes ? ECONNRESET : 0;
}

static bool applies(const offered_call *call) { return error_for(call) != 0; }

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->error = error_for(call);
}

FAULT(.name = "io-error",
      .summary = "Reading, writing, syncing or closing a file fails with EIO, or a connection is "
                 "reset or refused.",
      .applies = applies, .strike = strike);
