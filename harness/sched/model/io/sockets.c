#include "harness/sched/model/io/sockets.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/faults.h"

#include <poll.h>

int accept_on(int listener, struct sockaddr *from, socklen_t *from_size, int flags,
              const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(accept4)(listener, from, from_size, flags);
    }
    take_step(self, STEP_INPUT, (const void *)(intptr_t)listener, site);
    cancel_before_call(self);
    int listens = 0;
    KERNEL(getsockopt, listener, SOL_SOCKET, SO_ACCEPTCONN, &listens, &(socklen_t){sizeof listens});
    const bool may_block = listens != 0 && may_block_for(listener, POLLIN);
    offered_call call = IO_CALL(CALL_ACCEPT, "accept", site, listener, 0);
    call.blocks = may_block && !is_ready_for(listener, POLLIN);
    HELD_FILE(file, listener);
    offer_io(self, &call, &file, may_block);
    while (call.error == 0 && sched.options.controlled && may_block &&
           !is_ready_for(file.usable, POLLIN)) {
        call.error = await_file(self, &file, POLLIN, false);
    }
    if (call.error != 0) {
        return fail_with(call.error);
    }
    const int accepted = OWN_CALL(REAL(accept4)(file.usable, from, from_size, flags));
    kernel_changed();
    if (!leads_outside(listener)) {
        note_descriptor(accepted, site);
    }
    cancel_after_call(self);
    return accepted;
}

static long try_to_connect(const retried_call *call) {
    WITHOUT_BLOCKING((int)call->arguments[0]);
    return attempt_as_given(call);
}

/* A full backlog of a local socket cannot be polled for. Returns an error number. */
static int connect_in_turns(thread *self, held_file *file, const struct sockaddr *to,
                            socklen_t to_size) {
    hold_file(file);
    const retried_call call = {.attempt = try_to_connect,
                               .number = SYS_connect,
                               .arguments = {file->usable, (long)to, to_size},
                               .busy = EAGAIN,
                               .timeout = EAGAIN,
                               .until = deadline_after(socket_timeout(file->usable, POLLOUT)),
                               .on_signal = SIGNAL_INTERRUPTS_UNLESS_RESTART};
    int error = (int)-retry_until_done(self, &call);
    if (error == EINPROGRESS) {
        error = await_file(self, file, POLLOUT, false);
        if (error == 0) {
            KERNEL(getsockopt, file->usable, SOL_SOCKET, SO_ERROR, &error,
                   &(socklen_t){sizeof error});
        }
    }
    return error;
}

int connect_to(int descriptor, const struct sockaddr *to, socklen_t to_size, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(connect)(descriptor, to, to_size);
    }
    take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, site);
    cancellation_point(self);
    const bool may_block = may_block_for(descriptor, POLLOUT);
    offered_call call = IO_CALL(CALL_CONNECT, "connect", site, descriptor, 0);
    HELD_FILE(file, descriptor);
    offer_io(self, &call, &file, may_block);
    if (call.error == 0 && (!sched.options.controlled || !may_block)) {
        kernel_changed();
        return OWN_CALL(REAL(connect)(file.usable, to, to_size));
    }
    const int error = call.error != 0 ? call.error : connect_in_turns(self, &file, to, to_size);
    return error == 0 ? 0 : fail_with(error);
}

int shut_down(int descriptor, int how, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, site);
        check_descriptor_is_open("shutdown", descriptor, site);
        order_before_output(descriptor, site);
    }
    kernel_changed();
    return (int)with_errno(KERNEL(shutdown, descriptor, how));
}
