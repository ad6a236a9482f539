/* The calls of io.h, the channel and the selector, on real sockets and pipes. */
#include "tests/support/test.h"

#include <lcr/channel.h>
#include <lcr/selector.h>
#include <lcr/thread.h>
#include <lcr/token.h>

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static char large[1 << 20];

/* One blocking call on a thread of its own. */
typedef struct call {
    lcr_status (*make)(struct call *self);
    int descriptor;
    lcr_channel *channel;
    lcr_selector *selector;
    struct sockaddr_storage address;
    socklen_t length;
    size_t count;
    lcr_status status;
    lcr_thread *thread;
    atomic_int id;
} call;

static lcr_status do_read(call *self) {
    char byte = 0;
    return lcr_read(self->descriptor, &byte, 1, &self->count, LCR_NEVER);
}

static lcr_status do_write(call *self) {
    return lcr_write(self->descriptor, large, sizeof large, &self->count, LCR_NEVER);
}

static lcr_status do_accept(call *self) {
    return lcr_accept(self->descriptor, &(int){0}, LCR_NEVER);
}

static lcr_status do_connect(call *self) {
    return lcr_connect(self->descriptor, (struct sockaddr *)&self->address, self->length,
                       LCR_NEVER);
}

static lcr_status do_channel_read(call *self) {
    char byte = 0;
    return lcr_channel_read(self->channel, &byte, 1, &self->count, LCR_NEVER);
}

static lcr_status do_channel_write(call *self) {
    return lcr_channel_write(self->channel, large, sizeof large, &self->count, LCR_NEVER);
}

static lcr_status do_select(call *self) {
    return lcr_selector_select(self->selector, NULL, 0, &self->count, LCR_NEVER);
}

static int call_thread(void *argument) {
    call *self = argument;
    self->id = gettid();
    self->status = self->make(self);
    return 0;
}

static void start(call *self) {
    CHECK_EQUAL(lcr_thread_start(&self->thread, NULL, call_thread, self), LCR_OK);
    while (self->id == 0) {
        sched_yield();
    }
}

static void start_and_let_block(call *self) {
    start(self);
    char path[64];
    snprintf(path, sizeof path, "/proc/self/task/%d/stat", self->id);
    for (char state = 'R'; state != 'S'; sched_yield()) {
        FILE *file = fopen(path, "re");
        CHECK_THAT(file != NULL, "the call ended instead of blocking");
        CHECK_EQUAL(fscanf(file, "%*d (%*[^)]) %c", &state), 1);
        fclose(file);
    }
}

static lcr_status finish(call *self) {
    CHECK_EQUAL(lcr_thread_join(self->thread, lcr_deadline_after(60 * LCR_SECOND)), LCR_OK);
    lcr_thread_release(self->thread);
    return self->status;
}

static lcr_status interrupted(call *self) {
    start_and_let_block(self);
    lcr_thread_interrupt(self->thread);
    return finish(self);
}

static void connected_pair(int ends[2]) {
    CHECK_EQUAL(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
}

static void close_both(const int ends[2]) {
    CHECK_EQUAL(close(ends[0]), 0);
    CHECK_EQUAL(close(ends[1]), 0);
}

/* Binds a socket to an address of the kernel's choice, and aims `client` at it. */
static int bound_socket(sa_family_t family, call *client) {
    const struct sockaddr_in address = {.sin_family = family,
                                        .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int server = socket(family, SOCK_STREAM | SOCK_NONBLOCK, 0);
    CHECK_EQUAL(bind(server, (const struct sockaddr *)&address,
                     family == AF_UNIX ? sizeof family : sizeof address),
                0);
    *client = (call){.make = do_connect,
                     .descriptor = socket(family, SOCK_STREAM | SOCK_NONBLOCK, 0),
                     .length = sizeof client->address};
    CHECK_EQUAL(getsockname(server, (struct sockaddr *)&client->address, &client->length), 0);
    return server;
}

TEST(an_interrupt_ends_a_read_and_a_write_on_sockets_and_pipes) {
    int pairs[2][2];
    connected_pair(pairs[0]);
    CHECK_EQUAL(pipe2(pairs[1], O_NONBLOCK), 0);
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        CHECK_EQUAL(interrupted(&(call){.make = do_read, .descriptor = pairs[i][0]}),
                    LCR_INTERRUPTED);
        call writer = {.make = do_write, .descriptor = pairs[i][1]};
        CHECK_EQUAL(interrupted(&writer), LCR_INTERRUPTED);
        const ssize_t arrived = read(pairs[i][0], large, sizeof large);
        CHECK_EQUAL(arrived < 0 ? 0 : arrived, writer.count);
        close_both(pairs[i]);
    }
}

TEST(a_large_write_arrives_whole_and_then_the_input_ends) {
    int ends[2];
    connected_pair(ends);
    call writer = {.make = do_write, .descriptor = ends[1]};
    start(&writer);
    char buffer[5000];
    size_t count = 0;
    for (size_t total = 0; total < sizeof large; total += count) {
        CHECK_EQUAL(lcr_read(ends[0], buffer, sizeof buffer, &count, LCR_NEVER), LCR_OK);
    }
    CHECK_EQUAL(finish(&writer), LCR_OK);
    CHECK_EQUAL(writer.count, sizeof large);
    close(ends[1]);
    CHECK_EQUAL(lcr_read(ends[0], buffer, 1, &count, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(count, 0);
    CHECK_EQUAL(lcr_write(ends[0], "x", 1, NULL, LCR_NEVER), LCR_IO_ERROR); /* and no SIGPIPE */
    CHECK_EQUAL(errno, EPIPE);
    close(ends[0]);
}

TEST(a_deadline_and_a_token_end_a_read_in_different_ways) {
    int ends[2];
    connected_pair(ends);
    size_t count = 0;
    const lcr_deadline soon = lcr_deadline_after(LCR_MILLISECOND);
    CHECK_EQUAL(lcr_read(ends[0], large, 1, &count, soon), LCR_TIMED_OUT);
    CHECK(lcr_deadline_passed(soon));
    lcr_token *token = lcr_token_create(NULL, lcr_deadline_after(LCR_MILLISECOND));
    lcr_token_bind(token);
    const lcr_status status = lcr_read(ends[0], large, 1, &count, LCR_NEVER);
    lcr_token_bind(NULL);
    lcr_token_release(token);
    CHECK_EQUAL(status, LCR_CANCELLED);
    close_both(ends);
}

TEST(a_blocking_or_closed_descriptor_is_refused) {
    int ends[2];
    CHECK_EQUAL(pipe(ends), 0);
    CHECK_EQUAL(do_read(&(call){.descriptor = ends[0]}), LCR_INVALID);
    close_both(ends);
    CHECK_EQUAL(do_read(&(call){.descriptor = ends[0]}), LCR_IO_ERROR);
    CHECK_EQUAL(errno, EBADF);
}

TEST(a_wait_still_works_when_no_descriptor_is_left) {
    int ends[2];
    connected_pair(ends);
    struct rlimit before;
    getrlimit(RLIMIT_NOFILE, &before);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){.rlim_cur = 3, .rlim_max = before.rlim_max});
    lcr_token *token = lcr_token_create(NULL, lcr_deadline_after(30 * LCR_MILLISECOND));
    lcr_token_bind(token);
    const lcr_status status = lcr_poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, LCR_NEVER);
    setrlimit(RLIMIT_NOFILE, &before);
    lcr_token_bind(NULL);
    lcr_token_release(token);
    CHECK_EQUAL(status, LCR_CANCELLED);
    close_both(ends);
}

TEST(tcp_connects_accepts_and_reports_a_refusal) {
    call client;
    const int server = bound_socket(AF_INET, &client);
    CHECK_EQUAL(do_connect(&client), LCR_IO_ERROR);
    CHECK_EQUAL(errno, ECONNREFUSED);
    close(client.descriptor);

    CHECK_EQUAL(listen(server, 1), 0);
    CHECK_EQUAL(interrupted(&(call){.make = do_accept, .descriptor = server}), LCR_INTERRUPTED);
    client.descriptor = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    CHECK_EQUAL(do_connect(&client), LCR_OK);
    int accepted = -1;
    CHECK_EQUAL(lcr_accept(server, &accepted, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_write(client.descriptor, "x", 1, NULL, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(do_read(&(call){.descriptor = accepted}), LCR_OK);
    close_both((int[]){accepted, client.descriptor});
    close(server);
}

TEST(a_connect_waits_for_room_in_a_local_backlog) {
    call client;
    const int server = bound_socket(AF_UNIX, &client);
    CHECK_EQUAL(listen(server, 0), 0);
    CHECK_EQUAL(do_connect(&client), LCR_OK);
    const int first = client.descriptor;
    client.descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    CHECK_EQUAL(interrupted(&client), LCR_INTERRUPTED);
    client.id = 0;
    start_and_let_block(&client);
    close(accept(server, NULL, NULL));
    CHECK_EQUAL(finish(&client), LCR_OK);
    close_both((int[]){first, client.descriptor});
    close(server);
}

static lcr_channel *open_channel(int ends[2]) {
    lcr_channel *channel = NULL;
    CHECK_EQUAL(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    CHECK_EQUAL(lcr_channel_open(&channel, ends[0]), LCR_OK);
    return channel;
}

TEST(interrupting_one_user_closes_the_channel_for_the_others) {
    int ends[2];
    lcr_channel *channel = open_channel(ends);
    call writer = {.make = do_channel_write, .channel = channel};
    start_and_let_block(&writer);
    CHECK_EQUAL(interrupted(&(call){.make = do_channel_read, .channel = channel}), LCR_INTERRUPTED);
    CHECK_EQUAL(finish(&writer), LCR_CLOSED);
    CHECK(!lcr_channel_is_open(channel));
    CHECK_EQUAL(fcntl(ends[0], F_GETFD), -1);
    lcr_channel_destroy(channel);
    close(ends[1]);
}

TEST(a_closed_channel_leaves_the_next_owner_of_its_number_alone) {
    int ends[2];
    lcr_channel *channel = open_channel(ends);
    call reader = {.make = do_channel_read, .channel = channel};
    CHECK_EQUAL(lcr_channel_read(channel, large, 1, &reader.count, LCR_NO_WAIT), LCR_TIMED_OUT);
    CHECK(lcr_channel_is_open(channel));
    start_and_let_block(&reader);
    lcr_channel_close(channel);
    CHECK_EQUAL(fcntl(ends[0], F_GETFD), -1);
    CHECK_EQUAL(finish(&reader), LCR_CLOSED);
    CHECK_EQUAL(dup2(ends[1], ends[0]), ends[0]);
    CHECK_EQUAL(do_channel_read(&reader), LCR_CLOSED);
    lcr_channel_destroy(channel);
    close_both(ends);
}

TEST(wakeups_end_one_select_whether_they_come_before_or_during_it) {
    call selecting = {.make = do_select};
    CHECK_EQUAL(lcr_selector_create(&selecting.selector), LCR_OK);
    lcr_selector_wakeup(selecting.selector);
    lcr_selector_wakeup(selecting.selector);
    CHECK_EQUAL(do_select(&selecting), LCR_OK);
    CHECK_EQUAL(lcr_selector_select(selecting.selector, NULL, 0, &selecting.count, LCR_NO_WAIT),
                LCR_TIMED_OUT);
    start_and_let_block(&selecting);
    lcr_selector_wakeup(selecting.selector);
    CHECK_EQUAL(finish(&selecting), LCR_OK);
    lcr_selector_destroy(selecting.selector);
}

TEST(close_ends_every_select) {
    call first = {.make = do_select};
    CHECK_EQUAL(lcr_selector_create(&first.selector), LCR_OK);
    call second = {.make = do_select, .selector = first.selector};
    start_and_let_block(&first);
    start_and_let_block(&second);
    lcr_selector_close(first.selector);
    CHECK_EQUAL(finish(&first), LCR_CLOSED);
    CHECK_EQUAL(finish(&second), LCR_CLOSED);
    CHECK_EQUAL(do_select(&first), LCR_CLOSED);
    lcr_selector_destroy(first.selector);
}

TEST(select_marks_the_ready_ones_among_many) {
    int ends[2];
    connected_pair(ends);
    CHECK_EQUAL(write(ends[1], "x", 1), 1);
    struct pollfd set[40];
    for (size_t i = 0; i < COUNT_OF(set); i++) {
        set[i] = (struct pollfd){.fd = ends[i % 2], .events = POLLIN};
    }
    lcr_selector *selector = NULL;
    size_t ready = 0;
    CHECK_EQUAL(lcr_selector_create(&selector), LCR_OK);
    CHECK_EQUAL(lcr_selector_select(selector, set, COUNT_OF(set), &ready, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(ready, COUNT_OF(set) / 2);
    CHECK_EQUAL(set[38].revents, POLLIN);
    CHECK_EQUAL(set[39].revents, 0);
    lcr_selector_destroy(selector);
    close_both(ends);
}
