#include "harness/sched/model/io/making.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/faults.h"
#include "harness/sched/model/io/timerfd.h"

#include <sys/socket.h>
#include <unistd.h>

enum { MOST_CLOSED_AT_ONCE = 4096 };

bool may_make_descriptor(const char *name, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, NULL, site);
    }
    offered_call call = {.kind = CALL_NEW_DESCRIPTOR, .name = name, .site = site, .descriptor = -1};
    if (sched_offer(&call) && call.error != 0) {
        errno = call.error;
        return false;
    }
    return true;
}

int note_pair(int status, const int pair[2], const void *site) {
    for (size_t end = 0; status == 0 && end < 2; end++) {
        add_trait(note_descriptor(pair[end], site), is_target_code(site) ? IS_OWN_PAIR : 0);
    }
    return status;
}

/* The kernel moves network packets in its own time, so such a socket counts as leading outside. */
int note_socket(int made, int domain, const void *site) {
    note_leads_outside(made);
    return domain == AF_UNIX ? note_descriptor(made, site) : made;
}

int note_signal_descriptor(int made, const void *site) {
    add_trait(note_descriptor(made, site), GIVES_SIGNALS);
    return made;
}

int note_replacement(int descriptor, int copy, const void *site) {
    if (copy != descriptor) {
        timerfd_note_closed(copy);
    }
    kernel_changed();
    return note_duplicate(descriptor, copy, site);
}

int close_descriptor(int descriptor, const void *site) {
    thread *const self = managed_thread();
    offered_call call = IO_CALL(CALL_CLOSE, "close", site, descriptor, 0);
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, site);
        cancel_before_call(self);
        HELD_FILE(file, descriptor);
        offer_io(self, &call, &file, false);
        timerfd_note_closed(descriptor);
        hold_awaited_files((unsigned)descriptor, (unsigned)descriptor);
        order_before_output(descriptor, site);
    }
    note_closed(descriptor);
    const int status = self != NULL && self->route.from_libc
                           ? (int)with_errno(KERNEL(close, descriptor))
                           : OWN_CALL(REAL(close)(descriptor));
    kernel_changed();
    if (self != NULL) {
        cancel_after_call(self);
    }
    return status == 0 && call.error != 0 ? fail_with(call.error) : status;
}

void note_closed_range(unsigned first, unsigned last) {
    for (unsigned each = first; each <= last && each - first < MOST_CLOSED_AT_ONCE; each++) {
        timerfd_note_closed((int)each);
        note_closed((int)each);
    }
    kernel_changed();
}
