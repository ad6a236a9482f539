/* accept and connect. */
#include "harness/sched/entry/descriptors.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

static int accept_on(int listener, __SOCKADDR_ARG from, socklen_t *from_size, int flags,
                     const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(accept4)(listener, from, from_size, flags);
    }
    take_step(self, STEP_INPUT, (const void *)(intptr_t)listener, site);
    cancellation_point(self);
    const bool may_block = !is_nonblocking(listener);
    offered_call call = {.kind = CALL_ACCEPT,
                         .name = "accept",
                         .site = site,
                         .descriptor = listener,
                         .blocks = may_block && !is_ready_for(listener, POLLIN)};
    HELD_FILE(file, listener);
    offer_io(self, &call, &file, may_block);
    while (call.error == 0 && sched.options.controlled && may_block &&
           !is_ready_for(file.usable, POLLIN)) {
        call.error = await_file(self, &file, POLLIN);
    }
    if (call.error != 0) {
        return fail_with(call.error);
    }
    const int accepted = REAL(accept4)(file.usable, from, from_size, flags);
    descriptors_changed();
    return leads_outside(listener) ? accepted : note_descriptor(accepted, site);
}

INTERPOSE int accept(int listener, __SOCKADDR_ARG from, socklen_t *from_size) {
    return accept_on(listener, from, from_size, 0, CALLER);
}

INTERPOSE int accept4(int listener, __SOCKADDR_ARG from, socklen_t *from_size, int flags) {
    return accept_on(listener, from, from_size, flags, CALLER);
}

typedef struct attempt {
    int descriptor;
    __CONST_SOCKADDR_ARG to;
    socklen_t to_size;
    int error;
    uint64_t seen;
} attempt;

static void try_to_connect(attempt *state) {
    const int mode = RAW(fcntl)(state->descriptor, F_GETFL);
    RAW(fcntl)(state->descriptor, F_SETFL, mode | O_NONBLOCK);
    state->error = RAW(connect)(state->descriptor, state->to, state->to_size) == 0 ? 0 : errno;
    RAW(fcntl)(state->descriptor, F_SETFL, mode);
    if (state->error != EAGAIN) {
        descriptors_changed();
    }
}

/* A full backlog of a local socket cannot be polled for, so the kernel is asked again. */
static bool got_an_answer(blocker *wait) {
    attempt *const state = wait->state;
    if (state->error == EAGAIN && descriptors_changed_since(&state->seen)) {
        try_to_connect(state);
    }
    return state->error != EAGAIN;
}

static int connect_in_turns(thread *self, held_file *file, attempt *state) {
    try_to_connect(state);
    if (state->error == EINPROGRESS) {
        state->error = await_file(self, file, POLLOUT);
        socklen_t size = sizeof state->error;
        if (state->error == 0) {
            RAW(getsockopt)(file->usable, SOL_SOCKET, SO_ERROR, &state->error, &size);
        }
    } else if (state->error == EAGAIN) {
        hold_file(file);
        state->descriptor = file->usable;
        blocker wait = {.is_ready = got_an_answer,
                        .state = state,
                        .until = NO_DEADLINE,
                        .on_signal = SIGNAL_INTERRUPTS_UNLESS_RESTART,
                        .cancellable = true,
                        .on_kernel = true};
        if (block_on(self, &wait) != WAIT_READY) {
            cancellation_point(self);
            return EINTR;
        }
    }
    return state->error;
}

INTERPOSE int connect(int descriptor, __CONST_SOCKADDR_ARG to, socklen_t to_size) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(connect)(descriptor, to, to_size);
    }
    take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, CALLER);
    cancellation_point(self);
    offered_call call = {
        .kind = CALL_CONNECT, .name = "connect", .site = CALLER, .descriptor = descriptor};
    HELD_FILE(file, descriptor);
    offer_io(self, &call, &file, !is_nonblocking(descriptor));
    if (call.error == 0 && (!sched.options.controlled || is_nonblocking(file.usable))) {
        descriptors_changed();
        return REAL(connect)(file.usable, to, to_size);
    }
    attempt state = {.descriptor = file.usable, .to = to, .to_size = to_size};
    const int error = call.error != 0 ? call.error : connect_in_turns(self, &file, &state);
    return error == 0 ? 0 : fail_with(error);
}
