/* Waiting on the kernel without blocking in it. */
#ifndef HARNESS_SCHED_MODEL_IO_WAITING_H
#define HARNESS_SCHED_MODEL_IO_WAITING_H

#include "harness/sched/model/kernel.h"

bool is_ready_for(int descriptor, short events);
/* Whether a call in this direction can block at all: O_NONBLOCK is off, and it is open for that. */
bool may_block_for(int descriptor, short direction);
/* SO_RCVTIMEO for POLLIN, else SO_SNDTIMEO. FOREVER if there is none. */
int64_t socket_timeout(int descriptor, short events);

typedef struct file_mode {
    int descriptor;
    long mode;
} file_mode;

/* Sets O_NONBLOCK until the end of the block. */
#define WITHOUT_BLOCKING(descriptor)                                                        \
    __attribute__((cleanup(restore_mode), unused)) const file_mode PASTE(mode_, __LINE__) = \
        stop_blocking(descriptor)
file_mode stop_blocking(int descriptor);
void restore_mode(const file_mode *usual);

/*
 * A blocked call holds on to the open file, not to its number, so close does not wake it. This is
 * such a hold: a private duplicate, made when the number is closed, and closed at the end of the
 * block.
 */
typedef struct held_file {
    int number; /* as the caller knows it */
    int usable; /* the duplicate, once there is one */
} held_file;

#define HELD_FILE(name, descriptor) \
    __attribute__((cleanup(let_go_of))) held_file name = {(descriptor), (descriptor)}
void hold_file(held_file *file);
/* Before these numbers are closed. */
void hold_awaited_files(unsigned first, unsigned last);
void let_go_of(const held_file *file);

/*
 * Blocks until the file may be ready. Returns 0, or the errno of the call that waited. A call that
 * `is_half_done` is not restarted after a signal.
 */
int await_file(thread *self, held_file *file, short events, bool is_half_done);

/* A call that cannot be polled for. It is made again whenever the kernel may have changed. */
typedef struct retried_call {
    /* Returns what the kernel does, but never blocks. */
    long (*attempt)(const struct retried_call *call);
    long number;
    long arguments[6];
    int busy;    /* the error by which it says that it would block */
    int timeout; /* the error at the deadline */
    deadline until;
    signal_effect on_signal;
    bool on_outside;
} retried_call;

/* An `attempt` that makes the system call as it stands. */
long attempt_as_given(const retried_call *call);
/* Within a step that has been taken. Returns what the kernel would. Needs control. */
long retry_until_done(thread *self, const retried_call *call);

#endif
