/* Correct parts of a channel or selector: a descriptor, a status, and an eventfd as a bell. */
#ifndef TARGETS_BROKEN_IO_KIT_LINK_H
#define TARGETS_BROKEN_IO_KIT_LINK_H

#include <lastcall/io.h>

#include <errno.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

typedef struct io_link {
    int descriptor, bell; /* constant */
    atomic_bool flag;     /* each target gives it its own meaning */
} io_link;

static inline io_link *link_with_bell(int descriptor, int bell) {
    io_link *link = calloc(1, sizeof *link);
    if (link == NULL) {
        close(bell);
        return NULL;
    }
    link->descriptor = descriptor;
    link->bell = bell;
    return link;
}

static inline void *link_open(int descriptor) {
    const int bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    return bell < 0 ? NULL : link_with_bell(descriptor, bell);
}

/* Leaves the descriptor open. */
static inline void link_free(void *channel) {
    close(((const io_link *)channel)->bell);
    free(channel);
}

static inline void link_destroy(void *channel) {
    close(((const io_link *)channel)->descriptor);
    link_free(channel);
}

static inline void link_ring(void *channel) {
    (void)!write(((const io_link *)channel)->bell, &(const uint64_t){1}, sizeof(uint64_t));
}

static inline void link_silence(const io_link *link) {
    (void)!read(link->bell, &(uint64_t){0}, sizeof(uint64_t));
}

static inline void link_cancel(void *channel, void *thread) {
    (void)thread;
    link_ring(channel);
}

/* True once the descriptor is ready, and false if the bell rings. */
static inline bool link_await(const io_link *link, short events) {
    struct pollfd set[] = {{.fd = link->descriptor, .events = events},
                           {.fd = link->bell, .events = POLLIN}};
    TEMP_FAILURE_RETRY(poll(set, 2, -1));
    return set[1].revents == 0;
}

/* A plain read, which blocks. */
static inline lc_io_result link_receive(const io_link *link, void *buffer, size_t size) {
    return TEMP_FAILURE_RETRY(read(link->descriptor, buffer, size)) < 0 ? LC_IO_FAILED : LC_IO_DONE;
}

/* A read that the bell ends. */
static inline lc_io_result link_read(void *channel, void *buffer, size_t size) {
    return link_await(channel, POLLIN) ? link_receive(channel, buffer, size) : LC_IO_CANCELLED;
}

/* For targets whose flag says that the descriptor is closed. */
static inline lc_io_result link_read_unless_closed(void *channel, void *buffer, size_t size) {
    io_link *link = channel;
    return link->flag ? LC_IO_CLOSED : link_receive(link, buffer, size);
}

static inline void link_destroy_unless_closed(void *channel) {
    io_link *link = channel;
    (link->flag ? link_free : link_destroy)(link);
}

#endif
