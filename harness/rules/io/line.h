/* A channel of the target on real descriptors, with a peer that stays silent until told. */
#ifndef HARNESS_RULES_IO_LINE_H
#define HARNESS_RULES_IO_LINE_H

#include "harness/rules/scenario.h"

#include <lastcall/io.h>

#include <sys/un.h>

static inline const lc_io_adapter *io_adapter(void) { return lc_adapter(); }

typedef enum io_call { IO_READ, IO_WRITE, IO_ACCEPT, IO_CONNECT } io_call;

/* The scenario thread's own, but for the constant `call`, `channel` and address. */
typedef struct line {
    io_call call;
    void *channel;
    int descriptor; /* the target's */
    int peer;       /* the other end, or the listener to connect to; -1 if none */
    int client;     /* a connection that waits in the listener's backlog; -1 if none */
    struct sockaddr_un address;
    socklen_t address_length;
} line;

/* Picks a call that the adapter has and opens a line on which it blocks. NULL if that failed. */
line *line_open(void);
/* Makes one call, on this thread. */
lc_io_result line_call(const line *wire);
/* Has the peer do what lets one read, accept or connect succeed. */
void line_answer(line *wire);
/* Has the peer go away, which ends the call. */
void line_hang_up(line *wire);
void line_destroy(line *wire);

/* Such as "read", and "LC_IO_DONE". */
const char *line_call_name(const line *wire);
const char *io_result_name(lc_io_result result);

#endif
