/* A correct logger in steps. A broken logger replaces some of them in its `steps`. */
#ifndef BROKEN_LOGGER_KIT_SERVICE_H
#define BROKEN_LOGGER_KIT_SERVICE_H

#include <lastcall/logger.h>
#include <lcr/queue.h>
#include <lcr/thread.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct service {
    lc_sink *sink;
    FILE *file;  /* NULL if it writes to the sink */
    bool failed; /* the writer's own */
    lcr_queue *queue;
    lcr_thread *writer;
    pthread_mutex_t mutex;
    bool stopped;        /* guarded by mutex */
    size_t reservations; /* guarded by mutex */
} service;

/* NULL stands for the correct step. */
typedef struct service_steps {
    bool (*start)(service *self);                   /* starts service_run_writer */
    bool (*put)(service *self, char *line);         /* on a producer */
    void (*write_all)(service *self);               /* the writer's loop */
    bool (*write)(service *self, const char *line); /* false is reported as a loss */
    void (*close)(service *self);                   /* on the writer, after its loop */
    void (*stop)(service *self);                    /* may be called again */
} service_steps;

extern const service_steps steps;

int service_run_writer(void *self);
/* Writes a line that was taken from the queue, and frees it. */
void service_emit(service *self, char *line);
bool service_write(service *self, const char *line);
/* Emits until an interrupt comes or the queue is closed and empty. */
void service_emit_until_interrupted(service *self);
/* Emits what is queued now. */
void service_emit_backlog(service *self);
/* Sets `stopped` and interrupts the writer, but leaves the queue open. */
void service_stop_by_interrupt(service *self);
bool service_is_stopped(service *self);

/* The adapter's operations. */
void *service_create(const lc_logger_config *config);
bool service_log(void *self, const char *text);
void service_stop(void *self);
bool service_stop_within(void *self, int64_t timeout_ns);
void service_destroy(void *self);
void service_clear_interrupt(void);
void *service_current_thread(void);
void service_interrupt(void *thread);

#define BROKEN_LOGGER(...) \
    LC_LOGGER_ADAPTER(.log = service_log, .destroy = service_destroy, __VA_ARGS__)

#endif
