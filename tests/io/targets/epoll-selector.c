/* A selector on epoll and a blocking pipe, which merges wakeups so that most make no system call.
 */
#include <lastcall/io.h>

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

typedef struct selector {
    int epoll, bell[2];
    atomic_bool rung;
} selector;

static void destroy(void *argument) {
    selector *loop = argument;
    close(loop->epoll);
    close(loop->bell[0]);
    close(loop->bell[1]);
    free(loop);
}

static bool watch(const selector *loop, int descriptor) {
    struct epoll_event event = {.events = EPOLLIN, .data.fd = descriptor};
    return epoll_ctl(loop->epoll, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

static void *create(int descriptor) {
    selector *loop = malloc(sizeof *loop);
    if (loop == NULL) {
        return NULL;
    }
    *loop = (selector){.epoll = epoll_create1(0), .bell = {-1, -1}};
    if (pipe(loop->bell) != 0 || !watch(loop, descriptor) || !watch(loop, loop->bell[0])) {
        destroy(loop);
        return NULL;
    }
    return loop;
}

static lc_io_result select_input(void *argument) {
    selector *loop = argument;
    struct epoll_event event;
    if (epoll_wait(loop->epoll, &event, 1, -1) == 1 && event.data.fd == loop->bell[0]) {
        (void)!read(loop->bell[0], &(char){0}, 1);
        loop->rung = false;
    }
    return LC_IO_DONE;
}

static void wakeup(void *argument) {
    selector *loop = argument;
    if (!atomic_exchange(&loop->rung, true)) {
        (void)!write(loop->bell[1], "", 1);
    }
}

LC_IO_ADAPTER(.name = "epoll-selector", .create_selector = create, .destroy_selector = destroy,
              .select = select_input, .wakeup = wakeup);
