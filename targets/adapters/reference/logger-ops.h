/* The adapter of the reference log service. The including file defines LOGGER_FORM. */
#ifndef ADAPTERS_REFERENCE_LOGGER_OPS_H
#define ADAPTERS_REFERENCE_LOGGER_OPS_H

#include <lastcall/logger.h>
#include <lcr/logger.h>
#include <lcr/thread.h>

static void report_loss(void *sink, int error) {
    (void)error;
    lc_sink_report_loss(sink);
}

static int close_sink(void *sink) {
    lc_sink_close(sink);
    return 0;
}

static void *create(const lc_logger_config *config) {
    lcr_logger_config own = {.path = config->path,
                             .capacity = config->capacity,
                             .form = LOGGER_FORM,
                             .on_loss = report_loss,
                             .loss_context = config->sink,
                             .rotate_at = config->rotate_at,
                             .kept_files = config->kept_files};
    if (!config->path) {
        own.sink = (lcr_log_sink){config->sink, lc_sink_write, close_sink};
    }
    lcr_logger *logger = NULL;
    lcr_logger_create(&logger, &own);
    return logger;
}

static bool log_text(void *logger, const char *text) {
    return lcr_log(logger, text, LCR_NEVER) == LCR_OK;
}

static bool stop_within(void *logger, int64_t timeout_ns) {
    return lcr_logger_stop(logger, lcr_deadline_after(timeout_ns)) == LCR_OK &&
           lcr_logger_losses(logger) == 0;
}

static bool flush(void *logger) { return lcr_logger_flush(logger, LCR_NEVER) == LCR_OK; }
static void stop(void *logger) { lcr_logger_shutdown(logger); }
static void destroy(void *logger) { lcr_logger_destroy(logger); }
static void clear_interrupt(void) { lcr_interrupt_clear(); }
static void *current_thread(void) { return lcr_thread_self(); }
static void interrupt(void *thread) { lcr_thread_interrupt(thread); }

#define REFERENCE_LOGGER(title)                                                                    \
    LC_LOGGER_ADAPTER(.name = (title),                                                             \
                      .promises = LC_LOG_DRAINS | LC_LOG_KEEPS_ORDER | LC_LOG_REFUSES_AFTER_STOP | \
                                  LC_LOG_REPORTS_LOSS | LC_LOG_RESUMES | LC_LOG_CLOSES_SINK |      \
                                  LC_LOG_ROTATES | LC_LOG_NEVER_THROWS | LC_LOG_INTERRUPTIBLE,     \
                      .create = create, .log = log_text, .destroy = destroy,                       \
                      .create_on_sink = create, .stop = stop, .stop_within = stop_within,          \
                      .clear_interrupt = clear_interrupt, .current_thread = current_thread,        \
                      .interrupt = interrupt, .flush = flush)

#endif
