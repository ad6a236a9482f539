/*
 * A log service. Records are queued, and one daemon thread writes them, a line each, in the order
 * in which they were accepted. A stop writes every accepted record and then closes the output.
 */
#ifndef LCR_LOGGER_H
#define LCR_LOGGER_H

#include <lcr/deadline.h>

LCR_BEGIN_DECLS

typedef struct lcr_logger lcr_logger;

/* Both return 0 or an errno value. They must not end their thread or call the logger. */
typedef struct lcr_log_sink {
    void *context;
    int (*write)(void *context, const void *line, size_t size); /* all of it, or an error */
    int (*close)(void *context);                                /* optional */
} lcr_log_sink;

/* The forms differ only in what a stop does to producers that are waiting for room. */
typedef enum lcr_logger_form {
    LCR_LOG_RESERVING,  /* a thread and a queue; they have a reservation and go on waiting */
    LCR_LOG_ON_EXECUTOR /* an executor with one worker; they are refused */
} lcr_logger_form;

/* Zero is the default of every field, but either `path` or `sink.write` must be set. */
typedef struct lcr_logger_config {
    const char *path; /* appended to, and made if it is missing */
    lcr_log_sink sink;
    size_t capacity; /* waiting records; default 1024 */
    lcr_logger_form form;
    /*
     * Hears of each failed write or close, under the same terms as the sink. The record is dropped
     * and the next is tried. By default the first of a series of failures goes to stderr.
     */
    void (*on_loss)(void *context, int error);
    void *loss_context;
    /*
     * Unless it is 0, a file that has this many bytes is renamed to PATH.1, then the next to
     * PATH.2, and so on up to `kept_files`, which must then be set. After that PATH.1 is replaced.
     */
    size_t rotate_at;
    unsigned kept_files;
} lcr_logger_config;

/*
 * Fails with LCR_INVALID, LCR_NO_MEMORY, LCR_NO_THREAD or LCR_IO_ERROR, and then leaves the
 * caller's sink open.
 */
lcr_status lcr_logger_create(lcr_logger **logger, const lcr_logger_config *config);
/* Stops, waits whatever interrupts come, and frees. No call may overlap it. Takes NULL. */
void lcr_logger_destroy(lcr_logger *logger);

/*
 * Copies the text. Anything but LCR_OK means that it is never written: LCR_CLOSED after a stop,
 * LCR_NO_MEMORY, LCR_TIMED_OUT while waiting for room, or what a checkpoint returns.
 */
lcr_status lcr_log(lcr_logger *logger, const char *text, lcr_deadline deadline);

/* LCR_OK once the records accepted before it have been written, or reported as lost. */
lcr_status lcr_logger_flush(lcr_logger *logger, lcr_deadline deadline);

/* Refuses new records. Does not wait. */
void lcr_logger_shutdown(lcr_logger *logger);
/* Also waits: LCR_OK once the output is closed. After a timeout the writer carries on. */
lcr_status lcr_logger_stop(lcr_logger *logger, lcr_deadline deadline);
/* Counts the failed writes, and a failed close. */
uint64_t lcr_logger_losses(lcr_logger *logger);

LCR_END_DECLS

#endif
