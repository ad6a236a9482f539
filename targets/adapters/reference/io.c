/*
 * @summary The reference channel, which closes on interrupt, and the reference selector.
 * @sources reference/src
 */
#include "io_glue.h"

#include <lcr/channel.h>
#include <lcr/selector.h>

#include <stdlib.h>

static void *open_channel(int descriptor) {
    lcr_channel *channel = NULL;
    lcr_channel_open(&channel, descriptor);
    return channel;
}

static void destroy(void *channel) { lcr_channel_destroy(channel); }
static void close_channel(void *channel) {
    if (lcr_channel_is_open(channel)) {
        lcr_channel_close(channel);
    }
}

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    return io_result(lcr_channel_read(channel, buffer, size, &size, LCR_NEVER));
}

static lc_io_result write_all(void *channel, const void *bytes, size_t size) {
    return io_result(lcr_channel_write(channel, bytes, size, NULL, LCR_NEVER));
}

static lc_io_result accept_one(void *channel, int *accepted) {
    return io_result(lcr_channel_accept(channel, accepted, LCR_NEVER));
}

static lc_io_result connect_to(void *channel, const struct sockaddr *address, socklen_t length) {
    return io_result(lcr_channel_connect(channel, address, length, LCR_NEVER));
}

typedef struct event_loop {
    lcr_selector *selector;
    int watched;
} event_loop;

static void *create_selector(int descriptor) {
    event_loop *loop = malloc(sizeof *loop);
    if (loop == NULL || lcr_selector_create(&loop->selector) != LCR_OK) {
        free(loop);
        return NULL;
    }
    loop->watched = descriptor;
    return loop;
}

static lcr_selector *selector_of(const event_loop *loop) { return loop->selector; }
static void wakeup(void *loop) { lcr_selector_wakeup(selector_of(loop)); }
static void close_selector(void *loop) { lcr_selector_close(selector_of(loop)); }

static void destroy_selector(void *loop) {
    lcr_selector_destroy(selector_of(loop));
    free(loop);
}

static lc_io_result select_input(void *loop) {
    enum { ENTRIES = 20 }; /* so many that the selector allocates */
    struct pollfd set[ENTRIES];
    for (size_t i = 0; i < ENTRIES; i++) {
        set[i] = (struct pollfd){.fd = i == 0 ? ((const event_loop *)loop)->watched : -1,
                                 .events = POLLIN};
    }
    size_t ready = 0;
    return io_result(lcr_selector_select(selector_of(loop), set, ENTRIES, &ready, LCR_NEVER));
}

LC_IO_ADAPTER(.name = "reference/io",
              .promises = LC_TAKES_PIPES | LC_CANCEL_IS_KEPT | LC_CANCEL_CLOSES | LC_TAKES_TCP |
                          LC_REPORTS_SHORTAGE,
              .open = open_channel, .destroy = destroy, .read = read_some, .write = write_all,
              .accept = accept_one, .connect = connect_to, .cancel = interrupt_thread,
              .current_thread = current_thread, .close = close_channel,
              .create_selector = create_selector, .destroy_selector = destroy_selector,
              .select = select_input, .wakeup = wakeup, .close_selector = close_selector);
