/* Sleeps, and waits for signals, children, queues and requests. */
#include "tests/model/waits/wait.h"

#include <aio.h>
#include <sys/msg.h>
#include <sys/resource.h>
#include <sys/sem.h>
#include <threads.h>

int __sigpause(int, int);

#define SLOW (RESTARTS | POINT)
#define TIMED (INTERRUPTED | POINT)

PLAIN(nanosleep, "__nanosleep", nothing_to_wait_for, TIMED, SPAN(LONG), NULL);
PLAIN(clock_nanosleep, "", nothing_to_wait_for, TIMED, CLOCK_MONOTONIC, 0, SPAN(LONG), NULL);
PLAIN(usleep, "", nothing_to_wait_for, TIMED, LONG_SECONDS * 1000000);
WAIT(thrd_sleep, "", nothing_to_wait_for, TIMED, CALL(thrd_sleep)(SPAN(LONG), NULL) + 10);
WAIT(sleep, "", nothing_to_wait_for, TIMED, CALL(sleep)(LONG_SECONDS) > 0);
WAIT(pause, "", nothing_to_wait_for, TIMED, CALL(pause)());
PLAIN(sigsuspend, "__sigsuspend", nothing_to_wait_for, TIMED, ONLY(0));
PLAIN(sigpause, "__xpg_sigpause", nothing_to_wait_for, TIMED, SIGHUP);
PLAIN(__sigpause, "", nothing_to_wait_for, TIMED, SIGHUP, 1);

PLAIN(sigwait, "", no_signal, POINT, ONLY(SIGUSR2), &(int){0});
PLAIN(sigwaitinfo, "", no_signal, TIMED, ONLY(SIGUSR2), NULL);
PLAIN(sigtimedwait, "", no_signal, TIMED, ONLY(SIGUSR2), NULL, SPAN(LONG));

static long found(pid_t child) { return child > 0 ? 1 : child; }

WAIT(wait, "__wait", living_child, SLOW, found(CALL(wait)(NULL)));
WAIT(waitpid, "__waitpid", living_child, SLOW, found(CALL(waitpid)(-1, NULL, 0)));
WAIT(wait3, "", living_child, SLOW, found(CALL(wait3)(NULL, 0, NULL)));
WAIT(wait4, "", living_child, SLOW, found(CALL(wait4)(-1, NULL, 0, &(struct rusage){0})));
PLAIN(waitid, "", living_child, SLOW, P_ALL, 0, &(siginfo_t){0}, WEXITED);

/* The shell ends when it has read a line, or when the check has gone. */
static void write_command(void) {
    place_empty_pipe();
    fcntl(scene.other, F_SETFD, FD_CLOEXEC);
    snprintf(scene.buffer, sizeof scene.buffer, "read line </proc/self/fd/%d; exit 3", scene.end);
}

static void open_command(void) {
    write_command();
    MUST((scene.stream = popen(scene.buffer, "r")) != NULL);
}

/* pclose is a point in some versions of glibc. */
static long close_command(void *symbol) {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    return CALL(pclose)(scene.stream);
}

static const obstacle slow_command = {write_command, send_a_line, close_scene, false};
static const obstacle running_command = {open_command, send_a_line, close_scene, false};

PLAIN(system, "", slow_command, POINT, scene.buffer);
WAIT(pclose, "", running_command, STEADY, close_command(symbol));

static void open_queue(void) { scene.end = open_posix_queue(); }
static void send_message(void) { MUST(mq_send(scene.end, "x", 1, 0) == 0); }
static void take_message(void) { MUST(mq_receive(scene.end, (char[8]){0}, 8, NULL) == 1); }

static void fill_queue(void) {
    open_queue();
    send_message();
}

static const obstacle empty_queue = {open_queue, send_message, close_scene, false};
static const obstacle full_queue = {fill_queue, take_message, close_scene, false};

PLAIN(mq_receive, "", empty_queue, SLOW, scene.end, scene.buffer, 8, NULL);
PLAIN(mq_timedreceive, "", empty_queue, SLOW, scene.end, scene.buffer, 8, NULL,
      FAR(CLOCK_REALTIME));
PLAIN(mq_send, "", full_queue, SLOW, scene.end, "y", 1, 0);
PLAIN(mq_timedsend, "", full_queue, SLOW, scene.end, "y", 1, 0, FAR(CLOCK_REALTIME));

#define LETTER ((long[]){1, 0})

static int id;

static void open_mailbox(void) { id = open_system_v_queue(); }
static void send_letter(void) { MUST(msgsnd(id, LETTER, 8, 0) == 0); }
static void take_letter(void) { MUST(msgrcv(id, LETTER, 8, 0, 0) == 8); }
static void remove_mailbox(void) { remove_system_v_queue(id); }

static void fill_mailbox(void) {
    struct msqid_ds state;
    open_mailbox();
    MUST(msgctl(id, IPC_STAT, &state) == 0);
    state.msg_qbytes = 8;
    MUST(msgctl(id, IPC_SET, &state) == 0);
    send_letter();
}

static void open_set(void) { id = open_system_v_semaphore(); }
static void raise_set(void) { MUST(semop(id, &(struct sembuf){0, 1, 0}, 1) == 0); }
static void remove_set(void) { remove_system_v_semaphore(id); }

static const obstacle empty_mailbox = {open_mailbox, send_letter, remove_mailbox, false};
static const obstacle full_mailbox = {fill_mailbox, take_letter, remove_mailbox, false};
static const obstacle zero_set = {open_set, raise_set, remove_set, false};

#define DOWN (&(struct sembuf){0, -1, 0})

PLAIN(msgrcv, "", empty_mailbox, TIMED, id, LETTER, 8, 0, 0);
PLAIN(msgsnd, "", full_mailbox, TIMED, id, LETTER, 8, 0);
PLAIN(semop, "", zero_set, INTERRUPTED, id, DOWN, 1);
PLAIN(semtimedop, "", zero_set, INTERRUPTED, id, DOWN, 1, SPAN(LONG));

static struct aiocb request;

static void prepare_request(void) {
    place_empty_pipe();
    request = (struct aiocb){.aio_fildes = scene.end,
                             .aio_buf = scene.buffer,
                             .aio_nbytes = 1,
                             .aio_lio_opcode = LIO_READ,
                             .aio_sigevent.sigev_notify = SIGEV_NONE};
}

static void make_request(void) {
    prepare_request();
    MUST(aio_read(&request) == 0);
}

static void end_request(void) {
    while (aio_error(&request) == EINPROGRESS) {
        nap();
    }
    close_scene();
}

/* glibc does not take an interrupted or cancelled caller off the request's list of waiters. */
static long list_undisturbed(void *symbol) {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    record(SIGUSR1, SA_RESTART);
    return CALL(lio_listio)(LIO_WAIT, (struct aiocb *[]){&request}, 1, NULL);
}

static const obstacle open_request = {make_request, send_a_line, end_request, false};
static const obstacle slow_request = {prepare_request, send_a_line, end_request, false};

PLAIN(aio_suspend, "aio_suspend64", open_request, SLOW, (const struct aiocb *[]){&request}, 1,
      NULL);
WAIT(lio_listio, "lio_listio64", slow_request, STEADY, list_undisturbed(symbol));
