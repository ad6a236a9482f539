/*
 * A lastcall adapter for cancellable I/O. Put your connection type in place of this one, then:
 *
 *     lastcall run THIS_FILE.c YOUR_SOURCES.c -- -IYOUR_HEADERS
 *
 * <lastcall/io.h> has the other operations: accept, connect, close and a selector.
 */
#include <lastcall/io.h>

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct connection {
    int socket;
    atomic_bool cancelled;
} connection;

static void *open_connection(int descriptor) {
    connection *link = calloc(1, sizeof *link);
    if (link != NULL) {
        link->socket = descriptor;
    }
    return link;
}

static void destroy(void *channel) {
    connection *link = channel;
    close(link->socket);
    free(link);
}

static lc_io_result result_of(connection *link, ssize_t count) {
    if (link->cancelled) {
        return LC_IO_CANCELLED;
    }
    return count >= 0 ? LC_IO_DONE : LC_IO_FAILED;
}

static lc_io_result receive(void *channel, void *buffer, size_t size) {
    connection *link = channel;
    ssize_t count = 0;
    do {
        count = recv(link->socket, buffer, size, 0);
    } while (count < 0 && errno == EINTR);
    return result_of(link, count);
}

static lc_io_result transmit(void *channel, const void *bytes, size_t size) {
    connection *link = channel;
    ssize_t count = 0;
    do {
        count = send(link->socket, bytes, size, MSG_NOSIGNAL);
    } while (count < 0 && errno == EINTR);
    return result_of(link, count);
}

/* Unlike close, shutdown wakes a blocked call and keeps the descriptor's number taken. */
static void cancel(void *channel, void *thread) {
    connection *link = channel;
    (void)thread;
    link->cancelled = true;
    shutdown(link->socket, SHUT_RDWR);
}

LC_IO_ADAPTER(.name = "my-connection", .promises = LC_CANCEL_IS_KEPT, .open = open_connection,
              .destroy = destroy, .read = receive, .write = transmit, .cancel = cancel);
