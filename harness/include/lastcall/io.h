/*
 * The adapter of code that blocks on descriptors: a channel, a selector, or both. lastcall makes
 * the descriptors, AF_UNIX stream sockets in blocking mode, and plays the peer. It ignores SIGPIPE.
 */
#ifndef LASTCALL_IO_H
#define LASTCALL_IO_H

#include <lastcall/adapter.h>

#include <sys/socket.h>

#define LC_TAKES_PIPES LC_PROMISE(0)    /* a channel may also be one end of a pipe */
#define LC_CANCEL_IS_KEPT LC_PROMISE(1) /* a cancel that comes before the call still ends it */
/* Threads share a channel, and a cancel of one gives the rest LC_IO_CLOSED. */
#define LC_CANCEL_CLOSES LC_PROMISE(2)
#define LC_TAKES_TCP                                                            \
    LC_PROMISE(3) /* `connect` may get a TCP socket, and an address on loopback \
                   */

typedef enum lc_io_result {
    LC_IO_DONE, /* also at the end of the input */
    LC_IO_CANCELLED,
    LC_IO_CLOSED, /* the channel or selector was closed at this end */
    LC_IO_FAILED
} lc_io_result;

typedef struct lc_io_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* A channel needs `open`, `destroy` and at least one of the four calls that block. */

    /* Takes over the descriptor. NULL means that it failed and left the descriptor open. */
    void *(*open)(int descriptor);
    /* Closes the descriptor if it is still open, and frees. No other call overlaps it. */
    void (*destroy)(void *channel);
    /* Each blocks with no timeout. A read or write may move fewer bytes than asked. */
    lc_io_result (*read)(void *channel, void *buffer, size_t size);
    lc_io_result (*write)(void *channel, const void *bytes, size_t size);
    lc_io_result (*accept)(void *channel, int *accepted); /* lastcall closes what it accepts */
    lc_io_result (*connect)(void *channel, const struct sockaddr *address, socklen_t length);
    /* Ends the call of `thread`, from another one. Without LC_CANCEL_IS_KEPT it may be repeated. */
    void (*cancel)(void *channel, void *thread);
    /* Gives `cancel` its handle for the calling thread, which stays alive until `cancel` is over.
     */
    void *(*current_thread)(void);
    /* May race a call, and need not end it. The handle stays valid, and later calls fail. */
    void (*close)(void *channel);

    /* A selector needs all of these but `close_selector`. */

    /* Watches a borrowed descriptor for input. NULL means that it failed. */
    void *(*create_selector)(int descriptor);
    void (*destroy_selector)(void *selector);
    /* Blocks with no timeout, on the thread that made the selector. It may return for no reason. */
    lc_io_result (*select)(void *selector);
    /* Ends the select that is under way, or else the next one. */
    void (*wakeup)(void *selector);
    /* Ends that select and all later ones. The handle stays valid. */
    void (*close_selector)(void *selector);
} lc_io_adapter;

#define LC_IO_ADAPTER(...) LC_ADAPTER_("io", lc_io_adapter, __VA_ARGS__)

#endif
