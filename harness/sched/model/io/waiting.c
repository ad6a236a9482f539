#include "harness/sched/model/io/waiting.h"

#include "harness/sched/model/io/descriptors.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

/* Above the numbers that a target will see, and below the usual limit. */
enum { PRIVATE_DESCRIPTORS = 768 };

bool is_ready_for(int descriptor, short events) {
    struct pollfd watched = {.fd = descriptor, .events = events};
    return descriptor < 0 || KERNEL(ppoll, &watched, 1, &(struct timespec){0}) > 0;
}

bool may_block_for(int descriptor, short direction) {
    const long mode = KERNEL(fcntl, descriptor, F_GETFL);
    return mode >= 0 && (mode & O_NONBLOCK) == 0 &&
           (mode & O_ACCMODE) != (direction == POLLIN ? O_WRONLY : O_RDONLY);
}

int64_t socket_timeout(int descriptor, short events) {
    struct timeval timeout = {0};
    KERNEL(getsockopt, descriptor, SOL_SOCKET, events == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO,
           &timeout, &(socklen_t){sizeof timeout});
    const struct timespec duration = timespec_from(timeout);
    return nanoseconds_of(&duration) > 0 ? nanoseconds_of(&duration) : FOREVER;
}

file_mode stop_blocking(int descriptor) {
    const file_mode usual = {descriptor, KERNEL(fcntl, descriptor, F_GETFL)};
    KERNEL(fcntl, descriptor, F_SETFL, usual.mode | O_NONBLOCK);
    return usual;
}

void restore_mode(const file_mode *usual) {
    KERNEL(fcntl, usual->descriptor, F_SETFL, usual->mode);
}

void hold_file(held_file *file) {
    if (file->usable == file->number) {
        const long copy = KERNEL(fcntl, file->number, F_DUPFD_CLOEXEC, PRIVATE_DESCRIPTORS);
        file->usable = copy >= 0 ? (int)copy : file->number;
    }
}

void hold_awaited_files(unsigned first, unsigned last) {
    for (unsigned i = 0; sched.options.controlled && i < sched.live_count; i++) {
        held_file *const file =
            sched.live[i]->waiting != NULL ? sched.live[i]->waiting->file : NULL;
        if (file != NULL && (unsigned)file->number >= first && (unsigned)file->number <= last) {
            hold_file(file);
        }
    }
}

void let_go_of(const held_file *file) {
    if (file->usable != file->number) {
        KERNEL(close, file->usable);
        kernel_changed();
    }
}

typedef struct awaited_file {
    short events;
    bool ready;
    uint64_t seen;
} awaited_file;

static bool file_is_ready(blocker *wait) {
    awaited_file *const awaited = wait->state;
    if (kernel_changed_since(&awaited->seen)) {
        awaited->ready = is_ready_for(wait->file->usable, awaited->events);
    }
    return awaited->ready;
}

int await_file(thread *self, held_file *file, short events, bool is_half_done) {
    awaited_file awaited = {.events = events};
    blocker wait = {.is_ready = file_is_ready,
                    .state = &awaited,
                    .file = file,
                    .until = deadline_after(socket_timeout(file->usable, events)),
                    .cancel = CANCEL_ACTS,
                    .sees_blocked_signals = has_trait(file->number, GIVES_SIGNALS),
                    .on_kernel = true,
                    .on_outside = leads_outside(file->number)};
    wait.on_signal = wait.until.at == FOREVER && !is_half_done ? SIGNAL_INTERRUPTS_UNLESS_RESTART
                                                               : SIGNAL_INTERRUPTS;
    const wait_end end = block_on(self, &wait);
    return end == WAIT_READY ? 0 : end == WAIT_TIMED_OUT ? EAGAIN : EINTR;
}

long attempt_as_given(const retried_call *call) {
    return raw_syscall(call->number, call->arguments);
}

typedef struct attempts {
    const retried_call *call;
    long result;
    uint64_t seen;
} attempts;

/* Whichever thread has the turn makes the attempt. */
static bool got_an_answer(blocker *wait) {
    attempts *const made = wait->state;
    if (made->result == -made->call->busy && kernel_changed_since(&made->seen)) {
        made->result = made->call->attempt(made->call);
        if (made->result != -made->call->busy) {
            kernel_changed();
        }
    }
    return made->result != -made->call->busy;
}

long retry_until_done(thread *self, const retried_call *call) {
    attempts made = {.call = call, .result = -call->busy};
    blocker wait = {.is_ready = got_an_answer,
                    .state = &made,
                    .until = call->until,
                    .on_signal = call->on_signal,
                    .cancel = CANCEL_ACTS,
                    .on_kernel = true,
                    .on_outside = call->on_outside};
    const wait_end end = got_an_answer(&wait) ? WAIT_READY : block_on(self, &wait);
    return made.result != -call->busy ? made.result
           : end == WAIT_TIMED_OUT    ? -call->timeout
                                      : -EINTR;
}
