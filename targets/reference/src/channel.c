#include "endpoint.h"

#include <lcr/channel.h>
#include <lcr/cond.h>

#include <errno.h>
#include <stdlib.h>

struct lcr_channel {
    lcr_endpoint end; /* constant; open until `closing` is set and `users` is 0 */
    pthread_mutex_t mutex;
    lcr_cond released; /* guarded by mutex, like all below */
    size_t users;      /* calls under way */
    bool closing;
};

lcr_status lcr_channel_open(lcr_channel **channel, int descriptor) {
    *channel = NULL;
    lcr_channel *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return LCR_NO_MEMORY;
    }
    made->end = (lcr_endpoint){.descriptor = descriptor, .bell = lcr_bell_create()};
    if (made->end.bell < 0 || lcr_set_nonblocking(descriptor) != LCR_OK) {
        if (made->end.bell >= 0) {
            lcr_close_descriptor(made->end.bell);
        }
        free(made);
        return LCR_IO_ERROR;
    }
    pthread_mutex_init(&made->mutex, NULL);
    *channel = made;
    return LCR_OK;
}

/* Counts the caller as a user, unless the channel is closed. */
static bool enter(lcr_channel *channel) {
    pthread_mutex_lock(&channel->mutex);
    const bool open = !channel->closing;
    channel->users += open ? 1 : 0;
    pthread_mutex_unlock(&channel->mutex);
    return open;
}

/* The last user of a closing channel releases the descriptor. Passes on `status` and errno. */
static lcr_status leave(lcr_channel *channel, lcr_status status) {
    const int error = errno;
    const bool closes =
        status == LCR_INTERRUPTED || status == LCR_CANCELLED || status == LCR_CLOSED;
    pthread_mutex_lock(&channel->mutex);
    if (closes && !channel->closing) {
        channel->closing = true;
        lcr_bell_ring(channel->end.bell);
    }
    if (--channel->users == 0 && channel->closing) {
        lcr_close_descriptor(channel->end.descriptor);
        lcr_close_descriptor(channel->end.bell);
        lcr_cond_broadcast(&channel->released);
    }
    pthread_mutex_unlock(&channel->mutex);
    errno = error;
    return status;
}

void lcr_channel_close(lcr_channel *channel) {
    if (enter(channel)) {
        leave(channel, LCR_CLOSED);
    }
    pthread_mutex_lock(&channel->mutex);
    while (channel->users > 0) {
        lcr_cond_wait_uninterruptibly(&channel->released, &channel->mutex, LCR_NEVER);
    }
    pthread_mutex_unlock(&channel->mutex);
}

bool lcr_channel_is_open(lcr_channel *channel) {
    pthread_mutex_lock(&channel->mutex);
    const bool open = !channel->closing;
    pthread_mutex_unlock(&channel->mutex);
    return open;
}

void lcr_channel_destroy(lcr_channel *channel) {
    if (channel != NULL) {
        lcr_channel_close(channel);
        pthread_mutex_destroy(&channel->mutex);
        free(channel);
    }
}

lcr_status lcr_channel_read(lcr_channel *channel, void *buffer, size_t size, size_t *received,
                            lcr_deadline deadline) {
    *received = 0;
    if (!enter(channel)) {
        return LCR_CLOSED;
    }
    return leave(channel, lcr_endpoint_read(channel->end, buffer, size, received, deadline));
}

lcr_status lcr_channel_write(lcr_channel *channel, const void *bytes, size_t size, size_t *sent,
                             lcr_deadline deadline) {
    size_t count = 0;
    lcr_status status = LCR_CLOSED;
    if (enter(channel)) {
        status = leave(channel, lcr_endpoint_write(channel->end, bytes, size, &count, deadline));
    }
    if (sent != NULL) {
        *sent = count;
    }
    return status;
}

lcr_status lcr_channel_accept(lcr_channel *channel, int *accepted, lcr_deadline deadline) {
    *accepted = -1;
    if (!enter(channel)) {
        return LCR_CLOSED;
    }
    return leave(channel, lcr_endpoint_accept(channel->end, accepted, deadline));
}

lcr_status lcr_channel_connect(lcr_channel *channel, const struct sockaddr *address,
                               socklen_t length, lcr_deadline deadline) {
    if (!enter(channel)) {
        return LCR_CLOSED;
    }
    return leave(channel, lcr_endpoint_connect(channel->end, address, length, deadline));
}
