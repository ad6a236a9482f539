/*
 * Blocking calls that a signal ends. Close first puts a dead socket in the descriptor's place, so
 * that a late call is harmless, and the number is released only by destroy.
 */
#include <lastcall/io.h>

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct channel {
    int descriptor, dead;
} channel;

static void ignore(int number) { (void)number; }

static void *open_channel(int descriptor) {
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = ignore}, NULL);
    channel *made = malloc(sizeof *made);
    int ends[2];
    if (made == NULL || socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
        free(made);
        return NULL;
    }
    close(ends[1]);
    *made = (channel){.descriptor = descriptor, .dead = ends[0]};
    return made;
}

static int descriptor_of(const channel *link) { return link->descriptor; }
static void close_channel(void *link) { dup2(((const channel *)link)->dead, descriptor_of(link)); }

static void destroy(void *link) {
    close(descriptor_of(link));
    close(((const channel *)link)->dead);
    free(link);
}

static lc_io_result result_of(ssize_t result) {
    if (result >= 0) {
        return LC_IO_DONE;
    }
    return errno == EINTR ? LC_IO_CANCELLED : LC_IO_FAILED;
}

static lc_io_result read_some(void *link, void *buffer, size_t size) {
    return result_of(read(descriptor_of(link), buffer, size));
}

static lc_io_result write_some(void *link, const void *bytes, size_t size) {
    return result_of(write(descriptor_of(link), bytes, size));
}

static lc_io_result accept_one(void *link, int *accepted) {
    *accepted = accept(descriptor_of(link), NULL, NULL);
    return result_of(*accepted);
}

static lc_io_result connect_to(void *link, const struct sockaddr *address, socklen_t length) {
    return result_of(connect(descriptor_of(link), address, length));
}

static void *current_thread(void) { return (void *)pthread_self(); }

static void cancel(void *link, void *thread) {
    (void)link;
    pthread_kill((pthread_t)thread, SIGUSR2);
}

LC_IO_ADAPTER(.name = "signal-preclose", .promises = LC_TAKES_PIPES, .open = open_channel,
              .destroy = destroy, .read = read_some, .write = write_some, .accept = accept_one,
              .connect = connect_to, .cancel = cancel, .current_thread = current_thread,
              .close = close_channel);
