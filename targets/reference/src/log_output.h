/* Where a logger's records end up: a file or the caller's sink, with losses counted. */
#ifndef LCR_LOG_OUTPUT_H
#define LCR_LOG_OUTPUT_H

#include <lcr/logger.h>

#include <pthread.h>

typedef struct lcr_log_record {
    struct lcr_log_output *output;
    size_t size;
    char line[];
} lcr_log_record;

/* Apart from `losses`, only the writing thread uses it. */
typedef struct lcr_log_output {
    lcr_log_sink sink;
    void (*on_loss)(void *context, int error);
    void *loss_context;
    int file;     /* -1 with the caller's sink */
    bool torn;    /* the file ends in part of a line */
    bool failing; /* the last write failed */
    pthread_mutex_t mutex;
    uint64_t losses; /* guarded by mutex */
} lcr_log_output;

lcr_status lcr_log_output_open(lcr_log_output *output, const lcr_logger_config *config);
/* Frees the record. */
void lcr_log_output_write(lcr_log_record *record);
void lcr_log_output_close(lcr_log_output *output);
/* Closes a file that is still open, but never the caller's sink. */
void lcr_log_output_destroy(lcr_log_output *output);

#endif
