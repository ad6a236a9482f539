/* Only calls that signal(7) lists, and only when they would block. No pthread call is among them.
 */
#include "faults/fault.h"

#include <errno.h>

static bool applies(const offered_call *call) { return call->blocks; }

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->error = EINTR;
}

FAULT(.name = "eintr",
      .summary = "A blocking system call fails with EINTR, as when the program handles a signal.",
      .style = FAULT_AMBIENT, .never_persists = true, .applies = applies, .strike = strike);
