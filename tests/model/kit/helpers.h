/* What most checks need: threads, times, children, files, and the system's headers. */
#ifndef TESTS_MODEL_KIT_HELPERS_H
#define TESTS_MODEL_KIT_HELPERS_H

#include "tests/model/kit/check.h"

#include <errno.h>
#include <fcntl.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
/* A wait that is meant to end by itself, and one that no load makes end. */
#define BRIEF (2 * MILLISECOND)
#define LONG_SECONDS 1000
#define LONG (LONG_SECONDS * SECOND)

/* A thread posts `ready`, and the check posts `go`. */
extern sem_t ready, go;
void prepare_helpers(void);
void await(sem_t *semaphore);

typedef void *thread_body(void *argument);
pthread_t start(thread_body *body, void *argument);
void *finish(pthread_t thread);
void *on_a_thread(thread_body *body, void *argument);
/* A body that posts `ready` and awaits `go`. */
void *stand_by(void *result);

int64_t nanoseconds(struct timespec time);
int64_t now(clockid_t clock);
struct timespec span(int64_t length);
struct timespec from_now(clockid_t clock, int64_t length);
/* These make a pointer that lasts for the block. */
#define SPAN(length) ((struct timespec[]){span(length)})
#define FROM_NOW(clock, length) ((struct timespec[]){from_now(clock, length)})
/* Sleeps that long, whatever signals come. */
void rest(int64_t length);
/* Makes it likely that other threads have blocked. No outcome may depend on it. */
void nap(void);
/* What is left of a long timer, rounded up to hundreds of seconds. */
long hundreds(int64_t left);

/* The child naps, runs the body and exits with its result. */
pid_t start_child(int (*body)(void));
/* Returns the wait status. */
int reap(pid_t child);
void *shared_memory(size_t size);

/* A path in the folder MODEL_SCRATCH that is this process's own. It lasts until the next call. */
const char *scratch_path(const char *name);
/* An empty file without a name. */
int scratch_file(void);
int reopened(int file);
/* Writes until one more byte would block. */
void fill(int descriptor);
void drain(int descriptor);

/* A queue without a name, for one message of eight bytes. */
mqd_t open_posix_queue(void);
/* System V objects outlive a check that is killed, so a file there names each for the test. */
int open_system_v_queue(void);
void remove_system_v_queue(int id);
int open_system_v_semaphore(void);
void remove_system_v_semaphore(int id);

/* Like syscall(), but by an instruction outside libc. */
long inline_syscall(long number, const long arguments[6]);

#endif
