/*
 * A socket or pipe that threads share, and that any of them may close at any time. The descriptor
 * is released only when no call uses it, so no call ever reaches a number that has been reused.
 *
 * The operations are those of io.h. An interrupt or a cancelled token closes the channel, since a
 * message may be half sent: that caller gets what its checkpoint returned, all others LCR_CLOSED.
 */
#ifndef LCR_CHANNEL_H
#define LCR_CHANNEL_H

#include <lcr/io.h>

LCR_BEGIN_DECLS

typedef struct lcr_channel lcr_channel;

/*
 * With LCR_OK it owns the descriptor, which it makes non-blocking. With LCR_NO_MEMORY or
 * LCR_IO_ERROR the descriptor is still the caller's.
 */
lcr_status lcr_channel_open(lcr_channel **channel, int descriptor);
/* Ends all calls, and returns once the descriptor is closed. It may be repeated. */
void lcr_channel_close(lcr_channel *channel);
bool lcr_channel_is_open(lcr_channel *channel);
/* Closes and frees. No call may be under way. Takes NULL. */
void lcr_channel_destroy(lcr_channel *channel);

lcr_status lcr_channel_read(lcr_channel *channel, void *buffer, size_t size, size_t *received,
                            lcr_deadline deadline);
lcr_status lcr_channel_write(lcr_channel *channel, const void *bytes, size_t size, size_t *sent,
                             lcr_deadline deadline);
lcr_status lcr_channel_accept(lcr_channel *channel, int *accepted, lcr_deadline deadline);
lcr_status lcr_channel_connect(lcr_channel *channel, const struct sockaddr *address,
                               socklen_t length, lcr_deadline deadline);

LCR_END_DECLS

#endif
