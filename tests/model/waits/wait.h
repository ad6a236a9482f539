/*
 * The calls that block or are cancellation points. A thread makes each against an obstacle, and is
 * in turn released, interrupted, interrupted under SA_RESTART, cancelled in it and before it, and
 * released while it runs a handler.
 */
#ifndef TESTS_MODEL_WAITS_WAIT_H
#define TESTS_MODEL_WAITS_WAIT_H

#include "tests/model/kit/signals.h"

#include <sys/socket.h>

typedef struct obstacle {
    void (*place)(void);
    void (*lift)(void); /* NULL if only a signal or a cancel ends the call */
    void (*clear)(void);
    bool lets_pass; /* the call does not block, and is tried only as a cancellation point */
} obstacle;

/*
 * What the manual says of a call. It tells the check how to end the call without depending on the
 * schedule; a wrong entry hangs natively.
 */
enum {
    STEADY = 0,      /* it goes on after a handler */
    RESTARTS = 1,    /* it fails with EINTR, unless under SA_RESTART */
    INTERRUPTED = 2, /* it fails with EINTR */
    POINT = 4,       /* it is a cancellation point */
};

typedef struct wait_call {
    const char *symbols;
    const obstacle *against;
    int traits;
    long (*call)(void *symbol);
} wait_call;

void try_wait(const void *detail);

#define WAIT_NAMED(id, title, names, hindrance, manual, expression)                            \
    static long call_##id(void *symbol __attribute__((unused))) { return (long)(expression); } \
    static const wait_call wait_##id = {names, &(hindrance), manual, call_##id};               \
    static const check check_##id = {.file = __FILE__,                                         \
                                     .name = (title),                                          \
                                     .run = try_wait,                                          \
                                     .detail = &wait_##id,                                     \
                                     .symbols = (names)};                                      \
    REGISTER(model_checks, check, &check_##id)

/* The expression calls CALL(name), which is in turn `name` and each alias that libc exports. */
#define WAIT(name, aliases, hindrance, manual, expression) \
    WAIT_NAMED(name, #name, #name " " aliases, hindrance, manual, expression)
#define CALL(name) ((__typeof__(&(name)))symbol)
/* The usual case, in which the call's result is the expression. */
#define PLAIN(name, aliases, hindrance, manual, ...) \
    WAIT_NAMED(name, #name, #name " " aliases, hindrance, manual, CALL(name)(__VA_ARGS__))

/* What obstacles set up for the calls. */
extern struct scene {
    int end;   /* the descriptor on which a call blocks */
    int other; /* its counterpart */
    int spare; /* a descriptor that never blocks, or an epoll instance that watches `end` */
    FILE *stream;
    const char *path;
    char buffer[64];
} scene;

#define ONE_BYTE (&(struct iovec){scene.buffer, 1})
#define ONE_MESSAGE (&(struct msghdr){.msg_iov = ONE_BYTE, .msg_iovlen = 1})
#define FAR(clock) FROM_NOW(clock, LONG)

extern const obstacle empty_pipe, full_pipe, empty_socket, full_socket, idle_listener,
    unopened_fifo, locked_file, plain_file, no_signal, living_child, nothing_to_wait_for;

void place_empty_pipe(void);
void place_full_pipe(void);
void send_a_line(void);
void make_room(void);
void close_scene(void);

#endif
