#include "endpoint.h"

#include <lcr/selector.h>

#include <pthread.h>
#include <stdlib.h>

struct lcr_selector {
    int bell; /* constant; it rings exactly while `woken` or `closed` is set */
    pthread_mutex_t mutex;
    bool woken;  /* guarded by mutex */
    bool closed; /* guarded by mutex */
};

lcr_status lcr_selector_create(lcr_selector **selector) {
    *selector = NULL;
    lcr_selector *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return LCR_NO_MEMORY;
    }
    made->bell = lcr_bell_create();
    if (made->bell < 0) {
        free(made);
        return LCR_IO_ERROR;
    }
    pthread_mutex_init(&made->mutex, NULL);
    *selector = made;
    return LCR_OK;
}

void lcr_selector_destroy(lcr_selector *selector) {
    if (selector != NULL) {
        lcr_close_descriptor(selector->bell);
        pthread_mutex_destroy(&selector->mutex);
        free(selector);
    }
}

/* Finds out why the bell rang. False if another select has taken the wakeup. */
static bool answer_bell(lcr_selector *selector, lcr_status *status) {
    pthread_mutex_lock(&selector->mutex);
    const bool answered = selector->closed || selector->woken;
    *status = selector->closed ? LCR_CLOSED : LCR_OK;
    if (selector->woken && !selector->closed) {
        selector->woken = false;
        lcr_bell_silence(selector->bell);
    }
    pthread_mutex_unlock(&selector->mutex);
    return answered;
}

lcr_status lcr_selector_select(lcr_selector *selector, struct pollfd *set, size_t count,
                               size_t *ready, lcr_deadline deadline) {
    lcr_status status = LCR_OK;
    do {
        status = lcr_poll_until_bell(set, count, selector->bell, deadline);
    } while (status == LCR_CLOSED && !answer_bell(selector, &status));
    *ready = 0;
    for (size_t i = 0; status == LCR_OK && i < count; i++) {
        *ready += set[i].revents != 0 ? 1 : 0;
    }
    return status;
}

static void announce(lcr_selector *selector, bool *news) {
    pthread_mutex_lock(&selector->mutex);
    if (!selector->woken && !selector->closed) {
        lcr_bell_ring(selector->bell);
    }
    *news = true;
    pthread_mutex_unlock(&selector->mutex);
}

void lcr_selector_wakeup(lcr_selector *selector) { announce(selector, &selector->woken); }
void lcr_selector_close(lcr_selector *selector) { announce(selector, &selector->closed); }
