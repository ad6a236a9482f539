/*
 * The adapter of a logger that writes on threads of its own. It needs `log`, `destroy`, and one or
 * both of `create` and `create_on_sink`.
 */
#ifndef LASTCALL_LOGGER_H
#define LASTCALL_LOGGER_H

#include <lastcall/adapter.h>

/* Promises switch rules on. Declare what the logger's documentation says, and no more. */
#define LC_LOG_DRAINS LC_PROMISE(0)             /* a stop first writes every accepted record */
#define LC_LOG_KEEPS_ORDER LC_PROMISE(1)        /* one writer keeps each producer's order */
#define LC_LOG_REFUSES_AFTER_STOP LC_PROMISE(2) /* log returns false if it comes too late */
#define LC_LOG_REPORTS_LOSS LC_PROMISE(3)       /* a failed write is given up and reported */
#define LC_LOG_RESUMES LC_PROMISE(4)            /* it writes again once there is room */
#define LC_LOG_CLOSES_SINK LC_PROMISE(5)        /* it calls lc_sink_close when it is done */
#define LC_LOG_ROTATES LC_PROMISE(6)            /* create heeds `rotate_at` and `kept_files` */
#define LC_LOG_NEVER_THROWS LC_PROMISE(7)       /* no call but a create throws an exception */
#define LC_LOG_INTERRUPTIBLE LC_PROMISE(8)      /* a log that waits for room answers an interrupt */

/* Where the records end up. All three functions may be called from any thread. */
typedef struct lc_sink lc_sink;

/* Takes all the bytes and returns 0, or takes none and returns an errno value. May block. */
LC_API int lc_sink_write(void *sink, const void *bytes, size_t size);
LC_API void lc_sink_close(void *sink);
/* Call it where the logger tells its user that output was lost, for a file as for the sink. */
LC_API void lc_sink_report_loss(void *sink);

typedef struct lc_logger_config {
    const char *path; /* for `create`: a file in `folder` that does not exist yet */
    lc_sink *sink;
    size_t capacity;  /* waiting records, at least 1; a logger may have its own idea */
    unsigned writers; /* threads that write, if the logger lets its user choose */

    const char *folder;  /* for `create`: empty at first. Every file in it counts as output */
    size_t rotate_at;    /* unless it is 0: begin a new file after about so many bytes */
    unsigned kept_files; /* and delete none while there are no more than so many */
} lc_logger_config;

typedef struct lc_logger_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* Makes a logger that writes the file itself. NULL: it failed and left no thread behind. */
    void *(*create)(const lc_logger_config *config);
    /*
     * May block. False if the record is refused and will never be written. The text is under 80
     * letters, digits and dashes, and lasts for the call. The logger may put anything around it.
     */
    bool (*log)(void *logger, const char *text);
    /* Stops and frees, with or without an earlier stop. No outside call overlaps it. */
    void (*destroy)(void *logger);

    /* The rest is optional. */

    /* Like `create`, but the logger hands its output to lc_sink_write. */
    void *(*create_on_sink)(const lc_logger_config *config);
    /* Begins a graceful stop, and may wait for its end. Calls of log may overlap and follow it. */
    void (*stop)(void *logger);
    /* Like `stop`, but waits at most so long. True if the stop has ended and all is written out. */
    bool (*stop_within)(void *logger, int64_t timeout_ns);

    /* For loggers that know interrupts. All three work on any thread. */
    void (*clear_interrupt)(void);
    void *(*current_thread)(void); /* valid while that thread lives */
    void (*interrupt)(void *thread);

    /* True once the records accepted before the call are in the output. False is an error. */
    bool (*flush)(void *logger);

    const char *forbids; /* see adapter.h */
} lc_logger_adapter;

#define LC_LOGGER_ADAPTER(...) LC_ADAPTER_("logger", lc_logger_adapter, __VA_ARGS__)

#endif
