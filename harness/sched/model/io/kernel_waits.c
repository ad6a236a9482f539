#include "harness/sched/model/io/kernel_waits.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/waiting.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/msg.h>
#include <sys/sem.h>

static retried_call as_given(long number, const long *with, int busy, signal_effect on_signal) {
    retried_call call = {.attempt = attempt_as_given,
                         .number = number,
                         .busy = busy,
                         .until = NO_DEADLINE,
                         .on_signal = on_signal};
    memcpy(call.arguments, with, sizeof call.arguments);
    return call;
}

static long perform(thread *self, step_kind kind, const retried_call *call, bool waits,
                    const void *site) {
    take_step(self, kind, (const void *)call->arguments[0], site);
    cancel_before_call(self);
    const long result = waits ? retry_until_done(self, call) : attempt_as_given(call);
    kernel_changed();
    cancel_after_call(self);
    return with_errno(result);
}

/* Any process on the machine may hold a file's lock. */
long lock_whole_file(thread *self, long number, const long *with, const void *site) {
    retried_call call = as_given(number, with, EWOULDBLOCK, SIGNAL_INTERRUPTS_UNLESS_RESTART);
    call.arguments[1] |= LOCK_NB;
    call.on_outside = true;
    return perform(self, STEP_FILE_LOCK, &call, (with[1] & LOCK_NB) == 0, site);
}

long control_file(thread *self, long number, const long *with, const void *site) {
    const int command = (int)with[1];
    retried_call call = as_given(number, with, EAGAIN, SIGNAL_INTERRUPTS_UNLESS_RESTART);
    const bool waits = command == F_SETLKW || command == F_OFD_SETLKW;
    if (waits || command == F_SETLK || command == F_OFD_SETLK) {
        call.arguments[1] = command == F_SETLKW ? F_SETLK : waits ? F_OFD_SETLK : command;
        call.on_outside = true;
        self->route.is_quiet = false; /* unlike the rest of fcntl, libc has no use for this */
        return perform(self, STEP_FILE_LOCK, &call, waits, site);
    }
    if (command == F_SETOWN || command == F_SETOWN_EX || command == F_NOTIFY ||
        command == F_SETLEASE) {
        note_company();
    }
    const long result = with_errno(attempt_as_given(&call));
    return command == F_DUPFD || command == F_DUPFD_CLOEXEC
               ? note_duplicate((int)with[0], (int)result, site)
               : result;
}

long use_posix_queue(thread *self, long number, const long *with, const void *site) {
    static const struct timespec long_ago = {0};
    const struct timespec *const until = (const struct timespec *)with[4];
    if (until != NULL && !is_valid_duration(until)) {
        return fail_with(EINVAL);
    }
    retried_call call = as_given(number, with, ETIMEDOUT, SIGNAL_INTERRUPTS_UNLESS_RESTART);
    call.arguments[4] = (long)&long_ago;
    call.until = deadline_at(CLOCK_REALTIME, until);
    call.timeout = ETIMEDOUT;
    return perform(self, number == SYS_mq_timedsend ? STEP_OUTPUT : STEP_INPUT, &call, true, site);
}

/* The kernel tells a waiter that its object was removed, and a newcomer that there is none. */
static long as_if_removed(long result, bool existed) {
    return result < 0 && errno == EINVAL && existed ? fail_with(EIDRM) : result;
}

static bool queue_exists(long id) {
    struct msqid_ds status;
    return KERNEL(msgctl, id, IPC_STAT, &status) == 0;
}

long use_system_v_queue(thread *self, long number, const long *with, const void *site) {
    const bool sends = number == SYS_msgsnd;
    const size_t flags = sends ? 3 : 4;
    retried_call call = as_given(number, with, sends ? EAGAIN : ENOMSG, SIGNAL_INTERRUPTS);
    call.arguments[flags] |= IPC_NOWAIT;
    const bool existed = queue_exists(with[0]);
    const long result = perform(self, sends ? STEP_OUTPUT : STEP_INPUT, &call,
                                (with[flags] & IPC_NOWAIT) == 0, site);
    return as_if_removed(result, existed && !queue_exists(with[0]));
}

static bool semaphores_exist(long id) { return KERNEL(semctl, id, 0, GETVAL) >= 0; }

static const long *semaphore_calls[MAX_THREADS];

/* The kernel counts a call for the first of its operations that has to wait. */
static bool is_counted(const long *call, long index, bool for_zero) {
    const struct sembuf *const operations = (const struct sembuf *)call[1];
    for (size_t i = 0; i < (unsigned)call[2]; i++) {
        const long value = KERNEL(semctl, call[0], operations[i].sem_num, GETVAL);
        if (operations[i].sem_op == 0 ? value != 0 : value + operations[i].sem_op < 0) {
            return operations[i].sem_num == index && (operations[i].sem_op == 0) == for_zero;
        }
    }
    return false;
}

long control_system_v_semaphores(thread *self, long number, const long *with, const void *site) {
    const int command = (int)with[2] & 0xff; /* libc may add a flag for the version */
    take_step(self, STEP_KERNEL_SEMAPHORE, (const void *)with[0], site);
    long result = raw_syscall(number, with);
    for (unsigned i = 0;
         (command == GETNCNT || command == GETZCNT) && result >= 0 && i < sched.live_count; i++) {
        const thread *const other = sched.live[i];
        result += is_waiter(other, STEP_KERNEL_SEMAPHORE, (const void *)with[0]) &&
                  is_counted(semaphore_calls[other->slot], (int)with[1], command == GETZCNT);
    }
    kernel_changed();
    return with_errno(result);
}

/* Only a zero timeout leaves the operations as they are. */
long use_system_v_semaphores(thread *self, long number, const long *with, const void *site) {
    static const struct timespec at_once = {0};
    const struct sembuf *const operations = (const struct sembuf *)with[1];
    const struct timespec *const timeout =
        number == SYS_semtimedop ? (const struct timespec *)with[3] : NULL;
    if (timeout != NULL && !is_valid_duration(timeout)) {
        return fail_with(EINVAL);
    }
    bool waits = false;
    for (size_t i = 0; operations != NULL && i < (unsigned)with[2]; i++) {
        waits |= operations[i].sem_op <= 0 && (operations[i].sem_flg & IPC_NOWAIT) == 0;
    }
    retried_call call = as_given(SYS_semtimedop, with, EAGAIN, SIGNAL_INTERRUPTS);
    call.arguments[3] = (long)&at_once;
    call.until = timeout != NULL ? deadline_after(nanoseconds_of(timeout)) : NO_DEADLINE;
    call.timeout = EAGAIN;
    semaphore_calls[self->slot] = with;
    const bool existed = semaphores_exist(with[0]);
    const long result = perform(self, STEP_KERNEL_SEMAPHORE, &call, waits, site);
    return as_if_removed(result, existed && !semaphores_exist(with[0]));
}

static long look_for_completions(const retried_call *call) {
    const long count = attempt_as_given(call);
    return count == 0 ? -EAGAIN : count;
}

long await_kernel_aio(thread *self, long number, const long *with, const void *site) {
    static const struct timespec at_once = {0};
    enum { LEAST = 1, MOST, EVENTS, TIMEOUT, EVENT_SIZE = 32 };
    const struct timespec *const timeout = (const struct timespec *)with[TIMEOUT];
    retried_call call = as_given(number, with, EAGAIN, SIGNAL_INTERRUPTS);
    call.attempt = look_for_completions;
    call.arguments[LEAST] = 0;
    call.arguments[TIMEOUT] = (long)&at_once;
    call.until = timeout != NULL ? deadline_after(nanoseconds_of(timeout)) : NO_DEADLINE;
    call.on_outside = true;
    long done = 0;
    long count = 0;
    do {
        call.arguments[MOST] = with[MOST] - done;
        call.arguments[EVENTS] = with[EVENTS] + done * EVENT_SIZE;
        count = perform(self, STEP_INPUT, &call, with[LEAST] > 0, site);
        done += count > 0 ? count : 0;
    } while (count > 0 && done < with[LEAST]);
    return done > 0 ? done : count;
}

typedef struct movement {
    int from; /* negative for memory, as is `to` */
    int to;
    size_t flags; /* the index of that argument, or 0 */
} movement;

static movement movement_of(long number, const long *with) {
    switch (number) {
    case SYS_splice:
        return (movement){(int)with[0], (int)with[2], 5};
    case SYS_tee:
        return (movement){(int)with[0], (int)with[1], 3};
    case SYS_vmsplice:
        return (KERNEL(fcntl, with[0], F_GETFL) & O_ACCMODE) == O_RDONLY
                   ? (movement){(int)with[0], -1, 3}
                   : (movement){-1, (int)with[0], 3};
    default:
        return (movement){(int)with[1], (int)with[0], 0};
    }
}

static int await_end(thread *self, int descriptor, short direction, bool waits) {
    if (is_ready_for(descriptor, direction) || !waits || !may_block_for(descriptor, direction)) {
        return EAGAIN;
    }
    HELD_FILE(file, descriptor);
    return await_file(self, &file, direction, false);
}

static long try_to_move(long number, const long *with, movement ends) {
    WITHOUT_BLOCKING(ends.from);
    WITHOUT_BLOCKING(ends.to);
    return raw_syscall(number, with);
}

long move_between_files(thread *self, long number, const long *with, const void *site) {
    enum { SENDFILE_COUNT = 3 };
    const movement ends = movement_of(number, with);
    const bool waits = ends.flags == 0 || (with[ends.flags] & SPLICE_F_NONBLOCK) == 0;
    long arguments[6];
    memcpy(arguments, with, sizeof arguments);
    arguments[ends.flags] |= ends.flags != 0 ? SPLICE_F_NONBLOCK : 0;
    take_step(self, STEP_OUTPUT, (const void *)(intptr_t)ends.to, site);
    cancellation_point(self);
    for (long done = 0;;) {
        const long count = try_to_move(number, arguments, ends);
        kernel_changed();
        done += count > 0 ? count : 0;
        /* sendfile alone goes on until all is sent. */
        if (count > 0 && number == SYS_sendfile && done < with[SENDFILE_COUNT]) {
            arguments[SENDFILE_COUNT] -= count;
            continue;
        }
        int error = count == -EAGAIN ? await_end(self, ends.from, POLLIN, waits) : 0;
        error = error == EAGAIN ? await_end(self, ends.to, POLLOUT, waits) : error;
        if (count != -EAGAIN || error != 0) {
            return done > 0 ? done : with_errno(error != 0 ? -error : count);
        }
    }
}
