/* What io.c shares with the channel and the selector. */
#ifndef LCR_SRC_ENDPOINT_H
#define LCR_SRC_ENDPOINT_H

#include <lcr/io.h>

/* A bell is an eventfd: readable from a ring until it is silenced. These keep errno, bar create. */
int lcr_bell_create(void);
void lcr_bell_ring(int bell);
void lcr_bell_silence(int bell);
void lcr_close_descriptor(int descriptor);

/* Like lcr_poll, but LCR_CLOSED, with `revents` filled in, once `bell` rings. -1 is no bell. */
lcr_status lcr_poll_until_bell(struct pollfd *set, size_t count, int bell, lcr_deadline deadline);

/* A non-blocking descriptor, and a bell that ends the waits for it with LCR_CLOSED. */
typedef struct lcr_endpoint {
    int descriptor;
    int bell;
} lcr_endpoint;

lcr_status lcr_endpoint_read(lcr_endpoint from, void *buffer, size_t size, size_t *received,
                             lcr_deadline deadline);
/* Adds to `*sent`, which must start at 0. */
lcr_status lcr_endpoint_write(lcr_endpoint to, const void *bytes, size_t size, size_t *sent,
                              lcr_deadline deadline);
lcr_status lcr_endpoint_accept(lcr_endpoint listener, int *accepted, lcr_deadline deadline);
lcr_status lcr_endpoint_connect(lcr_endpoint from, const struct sockaddr *address, socklen_t length,
                                lcr_deadline deadline);

#endif
