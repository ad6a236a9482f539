/* What others can tell of a thread that is blocked in the kernel, and what they must not. */
#include "tests/model/kit/signals.h"

#include <sys/sem.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

static int ends[2];

static void *open_for_reading(void *path) { return (void *)(long)close(open(path, O_RDONLY)); }

MODEL_CHECK(a_reader_that_waits_to_open_a_fifo_counts_as_one) {
    const char *const path = scratch_path("fifo");
    MUST(mkfifo(path, 0600) == 0);
    const pthread_t reader = start(open_for_reading, (void *)path);
    while (open(path, O_WRONLY | O_NONBLOCK) < 0) {
        nap();
    }
    SEE(finish(reader));
    unlink(path);
}

static void *come_and_go(void *path) { return (void *)(long)close(open(path, O_WRONLY)); }

MODEL_CHECK(both_ends_of_a_fifo_wait_for_each_other) {
    const char *const path = scratch_path("fifo");
    MUST(mkfifo(path, 0600) == 0);
    const pthread_t writer = start(come_and_go, (void *)path);
    SEE(read(open(path, O_RDONLY), &(char){0}, 1));
    SEE(finish(writer));
    unlink(path);
}

static void *lower(void *id) {
    return (void *)(long)semop(*(int *)id, &(struct sembuf){0, -1, 0}, 1);
}

MODEL_CHECK(a_system_v_semaphore_counts_its_waiters) {
    int id = open_system_v_semaphore();
    const pthread_t waiter = start(lower, &id);
    while (semctl(id, 0, GETNCNT) == 0) {
        nap();
    }
    semop(id, &(struct sembuf){0, 1, 0}, 1);
    SEE(semctl(id, 0, GETVAL));
    SEE(finish(waiter));
    remove_system_v_semaphore(id);
}

static void *write_one_more(void *unused) {
    MUST(write(ends[1], "x", 1) == 1);
    return unused;
}

static int read_to_the_end(void) {
    static char block[4096];
    close(ends[1]);
    while (read(ends[0], block, sizeof block) > 0) {
    }
    return 0;
}

MODEL_CHECK(a_child_inherits_nothing_from_a_blocked_writer) {
    MUST(pipe(ends) == 0);
    fill(ends[1]);
    const pthread_t writer = start(write_one_more, NULL);
    nap();
    const pid_t child = start_child(read_to_the_end);
    finish(writer);
    close(ends[1]);
    SEE(reap(child));
}

static atomic_int *stage;

static int watch_mode(void) {
    int seen = 0;
    for (*stage = 1; *stage == 1; rest(MICROSECOND)) {
        seen |= fcntl(ends[1], F_GETFL) & O_NONBLOCK;
    }
    return seen != 0;
}

MODEL_CHECK(a_pipe_stays_blocking_for_a_child_that_shares_it) {
    MUST(pipe(ends) == 0);
    stage = shared_memory(sizeof *stage);
    const pid_t child = start_child(watch_mode);
    while (*stage == 0) {
        nap();
    }
    for (int i = 0; i < 2000; i++) {
        write_one_more(NULL);
    }
    *stage = 2;
    SEE(WEXITSTATUS(reap(child)));
}

MODEL_CHECK(a_hang_up_is_no_exception_to_select) {
    fd_set set;
    MUST(pipe(ends) == 0 && close(ends[1]) == 0);
    FD_ZERO(&set);
    FD_SET(ends[0], &set);
    SEE(select(ends[0] + 1, NULL, NULL, &set, &(struct timeval){0, 2000}));
}

static void *receive_later(void *unused) {
    nap();
    drain(ends[0]);
    return unused;
}

MODEL_CHECK(a_datagram_waits_for_room_at_an_address) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    struct sockaddr *const to = (struct sockaddr *)&address;
    socklen_t size = sizeof address;
    ends[0] = socket(AF_UNIX, SOCK_DGRAM, 0);
    ends[1] = socket(AF_UNIX, SOCK_DGRAM, 0);
    MUST(bind(ends[0], to, sizeof(sa_family_t)) == 0 && getsockname(ends[0], to, &size) == 0);
    while (sendto(ends[1], "x", 1, MSG_DONTWAIT, to, size) == 1) {
    }
    const pthread_t receiver = start(receive_later, NULL);
    SEE(sendto(ends[1], "x", 1, 0, to, size));
    finish(receiver);
}
