/*
 * @summary The logic of the book's listing 7.15: an interrupted put keeps its reservation.
 * @breaks logger.interrupted-producer
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static bool put(service *self, char *line) {
    pthread_mutex_lock(&self->mutex);
    bool reserved = !self->stopped;
    self->reservations += reserved;
    pthread_mutex_unlock(&self->mutex);
    /* If the put fails, the writer goes on expecting this record. */
    return reserved && lcr_queue_put(self->queue, line, LCR_NEVER) == LCR_OK;
}

static bool expects_more(service *self, size_t just_taken) {
    pthread_mutex_lock(&self->mutex);
    self->reservations -= just_taken;
    bool expects = !self->stopped || self->reservations > 0;
    pthread_mutex_unlock(&self->mutex);
    return expects;
}

static void write_all(service *self) {
    bool taken = false;
    while (expects_more(self, taken)) {
        void *line = NULL;
        taken = lcr_queue_take(self->queue, &line, LCR_NEVER) == LCR_OK;
        if (taken) {
            service_emit(self, line);
        }
    }
}

const service_steps steps = {.put = put, .write_all = write_all, .stop = service_stop_by_interrupt};

BROKEN_LOGGER(.name = "broken/logger/keeps-reservation",
              .promises = LC_LOG_DRAINS | LC_LOG_REFUSES_AFTER_STOP,
              .create_on_sink = service_create, .stop = service_stop,
              .current_thread = service_current_thread, .interrupt = service_interrupt);
