#include "tests/model/waits/wait.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/timerfd.h>
#include <sys/uio.h>
#include <sys/un.h>

/* glibc declares these only for fortified code. */
ssize_t __read_chk(int, void *, size_t, size_t);
ssize_t __recv_chk(int, void *, size_t, size_t, int);
ssize_t __recvfrom_chk(int, void *, size_t, size_t, int, struct sockaddr *, socklen_t *);
int __poll_chk(struct pollfd *, nfds_t, int, size_t);
int __ppoll_chk(struct pollfd *, nfds_t, const struct timespec *, const sigset_t *, size_t);
int __open_2(const char *, int);
int __openat_2(int, const char *, int);

#define SLOW (RESTARTS | POINT)
#define TIMED (INTERRUPTED | POINT)

PLAIN(read, "__read", empty_pipe, SLOW, scene.end, scene.buffer, 1);
PLAIN(__read_chk, "", empty_pipe, SLOW, scene.end, scene.buffer, 1, 1);
PLAIN(readv, "", empty_pipe, SLOW, scene.end, ONE_BYTE, 1);
PLAIN(preadv2, "preadv64v2", empty_pipe, SLOW, scene.end, ONE_BYTE, 1, -1, 0);
PLAIN(write, "__write", full_pipe, SLOW, scene.end, "x", 1);
PLAIN(writev, "", full_pipe, SLOW, scene.end, ONE_BYTE, 1);
PLAIN(pwritev2, "pwritev64v2", full_pipe, SLOW, scene.end, ONE_BYTE, 1, -1, 0);
PLAIN(splice, "", full_pipe, SLOW, scene.spare, NULL, scene.end, NULL, 1, 0);
PLAIN(vmsplice, "", full_pipe, SLOW, scene.end, ONE_BYTE, 1, 0);
PLAIN(sendfile, "sendfile64", full_pipe, RESTARTS, scene.end, scene.spare, NULL, 1);

static int open_pipe(void) {
    int ends[2];
    MUST(pipe(ends) == 0);
    return ends[1];
}

PLAIN(tee, "", empty_pipe, SLOW, scene.end, open_pipe(), 1, 0);
WAIT_NAMED(splice_in, "splice_from_a_pipe", "splice", empty_pipe, SLOW,
           CALL(splice)(scene.end, NULL, open_pipe(), NULL, 1, 0));

#define MESSAGES (&(struct mmsghdr){.msg_hdr = *ONE_MESSAGE})

PLAIN(recv, "__recv", empty_socket, SLOW, scene.end, scene.buffer, 1, 0);
PLAIN(__recv_chk, "", empty_socket, SLOW, scene.end, scene.buffer, 1, 1, 0);
PLAIN(recvfrom, "", empty_socket, SLOW, scene.end, scene.buffer, 1, 0, NULL, NULL);
PLAIN(__recvfrom_chk, "", empty_socket, SLOW, scene.end, scene.buffer, 1, 1, 0, NULL, NULL);
PLAIN(recvmsg, "", empty_socket, SLOW, scene.end, ONE_MESSAGE, 0);
PLAIN(recvmmsg, "", empty_socket, SLOW, scene.end, MESSAGES, 1, 0, NULL);
PLAIN(send, "__send", full_socket, SLOW, scene.end, "x", 1, 0);
PLAIN(sendto, "", full_socket, SLOW, scene.end, "x", 1, 0, NULL, 0);
PLAIN(sendmsg, "", full_socket, SLOW, scene.end, ONE_MESSAGE, 0);
PLAIN(sendmmsg, "", full_socket, SLOW, scene.end, MESSAGES, 1, 0);

/* The number of a new descriptor is not the program's to predict. */
static int closed(int descriptor) {
    return descriptor < 0 ? -1 : (int)syscall(SYS_close, descriptor);
}

WAIT(accept, "", idle_listener, SLOW, closed(CALL(accept)(scene.end, NULL, NULL)));
WAIT(accept4, "", idle_listener, SLOW, closed(CALL(accept4)(scene.end, NULL, NULL, 0)));

static struct sockaddr_un address;
static socklen_t address_size;

static void fill_backlog(void) {
    idle_listener.place();
    idle_listener.lift();
    address_size = sizeof address;
    MUST(getsockname(scene.end, (struct sockaddr *)&address, &address_size) == 0);
    scene.spare = socket(AF_UNIX, SOCK_STREAM, 0);
}

static void accept_one(void) { MUST(closed(accept(scene.end, NULL, NULL)) == 0); }

static const obstacle full_backlog = {fill_backlog, accept_one, close_scene, false};

PLAIN(connect, "__connect", full_backlog, SLOW, scene.spare, (struct sockaddr *)&address,
      address_size);

#define WATCH (&(struct pollfd){scene.end, POLLIN, 0})
#define EVENT (&(struct epoll_event){0})

static fd_set *readable(void) {
    static fd_set set;
    FD_ZERO(&set);
    FD_SET(scene.end, &set);
    return &set;
}

PLAIN(poll, "__poll", empty_pipe, TIMED, WATCH, 1, -1);
PLAIN(__poll_chk, "", empty_pipe, TIMED, WATCH, 1, LONG_SECONDS * 1000, sizeof(struct pollfd));
PLAIN(ppoll, "", empty_pipe, TIMED, WATCH, 1, SPAN(LONG), NULL);
PLAIN(__ppoll_chk, "", empty_pipe, TIMED, WATCH, 1, NULL, NULL, sizeof(struct pollfd));
PLAIN(select, "__select", empty_pipe, TIMED, scene.end + 1, readable(), NULL, NULL, NULL);
PLAIN(pselect, "", empty_pipe, TIMED, scene.end + 1, readable(), NULL, NULL, SPAN(LONG), NULL);
PLAIN(epoll_wait, "", empty_pipe, TIMED, scene.spare, EVENT, 1, -1);
PLAIN(epoll_pwait, "", empty_pipe, TIMED, scene.spare, EVENT, 1, LONG_SECONDS * 1000, ONLY(0));
PLAIN(epoll_pwait2, "", empty_pipe, TIMED, scene.spare, EVENT, 1, NULL, NULL);

static void place_counter(void) { scene.end = eventfd(0, 0); }
static void count_one(void) { eventfd_write(scene.end, 1); }

static void fill_counter(void) {
    place_counter();
    eventfd_write(scene.end, UINT64_MAX - 1);
}

static void empty_counter(void) { eventfd_read(scene.end, &(eventfd_t){0}); }
static void place_timer(void) { scene.end = timerfd_create(CLOCK_MONOTONIC, 0); }

static void arm_timer(void) {
    timerfd_settime(scene.end, 0, &(struct itimerspec){.it_value = span(1000)}, NULL);
}

static const obstacle zero_counter = {place_counter, count_one, close_scene, false};
static const obstacle full_counter = {fill_counter, empty_counter, close_scene, false};
static const obstacle unarmed_timer = {place_timer, arm_timer, close_scene, false};

PLAIN(eventfd_read, "", zero_counter, SLOW, scene.end, &(eventfd_t){0});
PLAIN(eventfd_write, "", full_counter, SLOW, scene.end, 1);
WAIT_NAMED(read_timer, "read_of_a_timer", "read", unarmed_timer, SLOW,
           CALL(read)(scene.end, scene.buffer, 8));
WAIT_NAMED(read_signal, "read_of_signals", "read", no_signal, SLOW,
           CALL(read)(scene.end, (char[128]){0}, 128));

WAIT(open, "open64 __open __open64", unopened_fifo, SLOW, closed(CALL(open)(scene.path, O_RDONLY)));
WAIT(__open_2, "__open64_2", unopened_fifo, SLOW, closed(CALL(__open_2)(scene.path, O_WRONLY)));
WAIT(openat, "openat64", unopened_fifo, SLOW, closed(CALL(openat)(AT_FDCWD, scene.path, O_WRONLY)));
WAIT(__openat_2, "__openat64_2", unopened_fifo, SLOW,
     closed(CALL(__openat_2)(AT_FDCWD, scene.path, O_RDONLY)));
WAIT(creat, "creat64", unopened_fifo, SLOW, closed(CALL(creat)(scene.path, 0600)));

#define WHOLE_FILE (&(struct flock){.l_type = F_WRLCK})

PLAIN(flock, "", locked_file, RESTARTS, scene.end, LOCK_EX);
PLAIN(fcntl, "fcntl64 __fcntl", locked_file, SLOW, scene.end, F_SETLKW, WHOLE_FILE);
PLAIN(lockf, "lockf64", locked_file, SLOW, scene.end, F_LOCK, 0);
WAIT_NAMED(open_file_lock, "fcntl_on_an_open_file", "fcntl", locked_file, SLOW,
           CALL(fcntl)(scene.end, F_OFD_SETLKW, WHOLE_FILE));
