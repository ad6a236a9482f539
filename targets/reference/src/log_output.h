/* Where a logger's records end up: a file or the caller's sink, with losses counted. */
#ifndef LCR_LOG_OUTPUT_H
#define LCR_LOG_OUTPUT_H

#include <lcr/cond.h>
#include <lcr/logger.h>

typedef struct lcr_log_record {
    struct lcr_log_output *output;
    uint64_t flush; /* if it is not 0, the record is only the marker of that flush */
    size_t size;
    char line[];
} lcr_log_record;

/* Apart from what the mutex guards, only the writing thread uses it. */
typedef struct lcr_log_output {
    lcr_log_sink sink;
    void (*on_loss)(void *context, int error);
    void *loss_context;
    int file;              /* -1 with the caller's sink */
    bool torn;             /* the file ends in part of a line */
    bool failing;          /* the last write failed */
    char *path, *old_path; /* NULL unless it rotates */
    size_t rotate_at, written;
    unsigned kept_files, rotations;
    bool is_renamed; /* the open file has its old name, and there is no new one yet */
    pthread_mutex_t mutex;
    uint64_t losses; /* guarded by mutex, like all below */
    uint64_t flushes_begun, latest_flushed;
    lcr_cond flushed;
} lcr_log_output;

lcr_status lcr_log_output_open(lcr_log_output *output, const lcr_logger_config *config);
/* Frees the record. */
void lcr_log_output_write(lcr_log_record *record);
/* A later flush began later, so its marker stands for all before it. */
uint64_t lcr_log_output_begin_flush(lcr_log_output *output);
lcr_status lcr_log_output_await_flush(lcr_log_output *output, uint64_t flush,
                                      lcr_deadline deadline);
void lcr_log_output_close(lcr_log_output *output);
/* Closes a file that is still open, but never the caller's sink. */
void lcr_log_output_destroy(lcr_log_output *output);

#endif
