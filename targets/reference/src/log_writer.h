/* What carries a logger's records to its output. Each form of logger has its own. */
#ifndef LCR_LOG_WRITER_H
#define LCR_LOG_WRITER_H

#include "log_output.h"

typedef struct lcr_log_writer_ops {
    /* Once started, the writer closes the output after its last write. */
    lcr_status (*start)(void **writer, lcr_log_output *output, size_t capacity);
    /* Takes the record over only with LCR_OK. */
    lcr_status (*put)(void *writer, lcr_log_record *record, lcr_deadline deadline);
    void (*shutdown)(void *writer);
    lcr_status (*await)(void *writer, lcr_deadline deadline);
    /* After a shutdown: waits and frees. */
    void (*destroy)(void *writer);
} lcr_log_writer_ops;

extern const lcr_log_writer_ops lcr_reserving_writer, lcr_executor_writer;

#endif
