/* The obstacles that several files use. */
#include "tests/model/waits/wait.h"

#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/un.h>

struct scene scene;

void close_scene(void) {
    close(scene.end);
    close(scene.other);
    close(scene.spare);
}

static void use_ends(const int ends[2], int blocking) {
    scene.end = ends[blocking];
    scene.other = ends[!blocking];
}

void place_empty_pipe(void) {
    int ends[2];
    MUST(pipe(ends) == 0);
    use_ends(ends, 0);
    scene.spare = epoll_create1(0);
    MUST(epoll_ctl(scene.spare, EPOLL_CTL_ADD, scene.end,
                   &(struct epoll_event){.events = EPOLLIN}) == 0);
}

static void place_file(void) {
    scene.spare = scratch_file();
    MUST(pwrite(scene.spare, "text", 4, 0) == 4);
}

void place_full_pipe(void) {
    int ends[2];
    MUST(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 4096) > 0);
    use_ends(ends, 1);
    fill(scene.end);
    place_file();
}

void send_a_line(void) { MUST(write(scene.other, "7\n7\n", 4) == 4); }

void make_room(void) { drain(scene.other); }

const obstacle empty_pipe = {place_empty_pipe, send_a_line, close_scene, false};
const obstacle full_pipe = {place_full_pipe, make_room, close_scene, false};

static void place_empty_socket(void) {
    int ends[2];
    MUST(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    use_ends(ends, 0);
}

static void place_full_socket(void) {
    place_empty_socket();
    MUST(setsockopt(scene.end, SOL_SOCKET, SO_SNDBUF, &(int){4096}, sizeof(int)) == 0);
    fill(scene.end);
}

const obstacle empty_socket = {place_empty_socket, send_a_line, close_scene, false};
const obstacle full_socket = {place_full_socket, make_room, close_scene, false};

/* The kernel picks an unused name for a socket that is bound without one. */
static void place_listener(void) {
    scene.end = socket(AF_UNIX, SOCK_STREAM, 0);
    MUST(bind(scene.end, &(struct sockaddr){.sa_family = AF_UNIX}, sizeof(sa_family_t)) == 0);
    MUST(listen(scene.end, 0) == 0);
}

static void call_listener(void) {
    struct sockaddr_un address;
    socklen_t size = sizeof address;
    MUST(getsockname(scene.end, (struct sockaddr *)&address, &size) == 0);
    scene.other = socket(AF_UNIX, SOCK_STREAM, 0);
    MUST(connect(scene.other, (struct sockaddr *)&address, size) == 0);
}

const obstacle idle_listener = {place_listener, call_listener, close_scene, false};

static void place_fifo(void) {
    scene.path = scratch_path("fifo");
    MUST(mkfifo(scene.path, 0600) == 0);
}

static void open_both_ends(void) { MUST((scene.other = open(scene.path, O_RDWR)) >= 0); }

static void remove_fifo(void) {
    close_scene();
    unlink(scene.path);
}

const obstacle unopened_fifo = {place_fifo, open_both_ends, remove_fifo, false};

/* A lock of an open file also excludes the process's own record locks. */
static void place_file_locks(void) {
    scene.end = scratch_file();
    scene.other = reopened(scene.end);
    MUST(flock(scene.other, LOCK_EX) == 0);
    MUST(fcntl(scene.other, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0);
}

static void lift_file_locks(void) {
    flock(scene.other, LOCK_UN);
    fcntl(scene.other, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK});
}

const obstacle locked_file = {place_file_locks, lift_file_locks, close_scene, false};
const obstacle plain_file = {place_file, NULL, close_scene, true};

static void place_signal(void) {
    block(SIGUSR2);
    scene.end = signalfd(-1, ONLY(SIGUSR2), 0);
}

static void send_signal(void) { kill(getpid(), SIGUSR2); }

static void clear_signal(void) {
    sigtimedwait(ONLY(SIGUSR2), NULL, SPAN(0));
    close_scene();
}

const obstacle no_signal = {place_signal, send_signal, clear_signal, false};

static void place_child(void) {
    place_empty_pipe();
    if (fork() == 0) {
        close(scene.other);
        _exit(read(scene.end, scene.buffer, 1) != 1);
    }
}

static void clear_child(void) {
    close_scene();
    TEMP_FAILURE_RETRY(wait(NULL));
}

const obstacle living_child = {place_child, send_a_line, clear_child, false};

static void do_nothing(void) {}

const obstacle nothing_to_wait_for = {do_nothing, NULL, do_nothing, false};
