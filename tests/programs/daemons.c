/* Daemons that stop well and badly, and clients for them. The first argument names one. */
#include "base/macros.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t must_stop;
static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

static void set_flag(int number) { must_stop = number; }

static sigset_t stop_signals(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGTERM);
    return set;
}

static int block_stop(void) {
    const sigset_t set = stop_signals();
    return sigprocmask(SIG_BLOCK, &set, NULL);
}

static int awaits(void) {
    const sigset_t set = stop_signals();
    int number = 0;
    return block_stop() || sigwait(&set, &number);
}

static int awaits_under_alarm(void) { return alarm(20) || awaits() || sleep(1); }

static int has_no_handler(void) { return pause(); }

static int ignores(void) {
    signal(SIGTERM, SIG_IGN);
    return pause();
}

static int polls(void) {
    signal(SIGTERM, set_flag);
    while (!must_stop) {
        usleep(100000);
    }
    return 0;
}

static int lingers(void) { return polls() || sleep(45); }

static int spins(void) {
    signal(SIGTERM, set_flag);
    while (!must_stop) {
    }
    return 0;
}

static int misses_wakeup(void) {
    signal(SIGTERM, set_flag);
    while (!must_stop) {
        pause();
    }
    return 0;
}

static sem_t stopped;

static void post(int number) {
    (void)number;
    sem_post(&stopped);
}

static int awaits_post(void) {
    sem_init(&stopped, 0, 0);
    signal(SIGTERM, post);
    while (sem_wait(&stopped) != 0) {
    }
    return 0;
}

static int work_until_stopped(void (*handler)(int)) {
    signal(SIGTERM, handler);
    while (!must_stop) {
        free(malloc(1));
        pthread_mutex_lock(&lock);
        pthread_mutex_unlock(&lock);
        sleep(1);
    }
    return 0;
}

/* NOLINTBEGIN(bugprone-signal-handler): these are the mistakes that are to be found */
static void allocate_in_libc(int number) {
    char *text = NULL;
    must_stop = asprintf(&text, "%d", number);
}

static void take_lock(int number) {
    pthread_mutex_lock(&lock);
    must_stop = number;
    pthread_mutex_unlock(&lock);
}

static int handler_allocates(void) { return work_until_stopped(allocate_in_libc); }

static int handler_locks(void) { return work_until_stopped(take_lock); }

static void lock_twice_and_allocate(int number) {
    pthread_mutex_lock(&lock);
    take_lock(number);
    pthread_mutex_unlock(&lock);
    allocate_in_libc(number);
}

/* NOLINTEND(bugprone-signal-handler) */

/* The handler can run only where nothing is under way, though just after an allocation. */
static int handler_is_kept_apart(void) {
    const sigset_t set = stop_signals();
    block_stop();
    signal(SIGTERM, lock_twice_and_allocate);
    while (!must_stop) {
        sleep(1);
        pthread_mutex_lock(&lock);
        pthread_mutex_unlock(&lock);
        free(malloc(1));
        sigprocmask(SIG_UNBLOCK, &set, NULL);
        block_stop();
    }
    return 0;
}

static sigjmp_buf way_out;

static void jump_out(int number) { siglongjmp(way_out, number); }

static int handler_jumps_out(void) {
    pthread_mutex_lock(&lock);
    if (sigsetjmp(way_out, 0) == 0) {
        signal(SIGTERM, jump_out);
        pause();
    }
    take_lock(0);
    return 0;
}

static int *volatile stops;

static void count_stop(int number) {
    ++*stops;
    must_stop = number;
}

static int fails_at_second_signal(void) {
    static int counter;
    stops = &counter;
    work_until_stopped(count_stop);
    stops = NULL;
    return (int)sleep(1);
}

/* On a port of the loopback that it leaves in a file, or else on a Unix socket. */
static bool uses_port;

static int open_socket(int (*attach)(int, const struct sockaddr *, socklen_t)) {
    struct sockaddr_in loopback = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const struct sockaddr_un local = {.sun_family = AF_UNIX, .sun_path = "socket"};
    const int made = socket(uses_port ? AF_INET : AF_UNIX, SOCK_STREAM, 0);
    if (!uses_port) {
        return attach(made, (const struct sockaddr *)&local, sizeof local) == 0 ? made : -1;
    }
    const int file = open("port", O_RDWR | O_CREAT, 0600);
    const bool is_known = read(file, &loopback.sin_port, sizeof loopback.sin_port) > 0;
    const bool is_open =
        attach(made, (struct sockaddr *)&loopback, sizeof loopback) == 0 &&
        (is_known ||
         (getsockname(made, (struct sockaddr *)&loopback, &(socklen_t){sizeof loopback}) == 0 &&
          write(file, &loopback.sin_port, sizeof loopback.sin_port) > 0));
    return is_open ? made : -1;
}

static int bind_and_listen(int made, const struct sockaddr *address, socklen_t size) {
    return bind(made, address, size) != 0 || listen(made, 1) != 0;
}

static int connect_to(int made, const struct sockaddr *address, socklen_t size) {
    return connect(made, address, size);
}

/* Answers each byte, and saves them at its end. The flawed one drops an unfinished session's. */
static int serve(bool saves_all) {
    const sigset_t set = stop_signals();
    block_stop();
    struct pollfd watched[] = {{.fd = signalfd(-1, &set, 0), .events = POLLIN},
                               {.fd = open_socket(bind_and_listen), .events = POLLIN},
                               {.fd = -1, .events = POLLIN}};
    char taken[16];
    size_t count = 0;
    while (poll(watched, COUNT_OF(watched), 1000) >= 0 && watched[0].revents == 0) {
        if (watched[1].revents != 0) {
            watched[2].fd = accept(watched[1].fd, NULL, NULL);
        } else if (watched[2].revents != 0 && read(watched[2].fd, &taken[count], 1) == 1) {
            send(watched[2].fd, &taken[count++], 1, MSG_NOSIGNAL);
        } else if (watched[2].revents != 0) {
            close(watched[2].fd);
            watched[2].fd = -1;
        }
    }
    count = saves_all || watched[2].fd < 0 ? count : 0;
    return write(open("saved", O_WRONLY | O_CREAT, 0600), taken, count) != (ssize_t)count;
}

static int serves(void) { return serve(true); }

static int serves_forgetfully(void) { return serve(false); }

static int serves_from_background(void) { return block_stop() || daemon(1, 1) || serves(); }

static int ignores_from_background(void) { return daemon(1, 1) || ignores(); }

static int serves_from_child(void) {
    block_stop();
    const pid_t child = fork();
    if (child == 0) {
        return serves();
    }
    int status = 0;
    return child < 0 || awaits() || kill(child, SIGTERM) || wait(&status) != child || status != 0;
}

/* Prints each byte that was answered. */
static int talk(int server, useconds_t pause_between) {
    for (const char *next = "abc"; *next != '\0'; next++) {
        char answer = 0;
        if (send(server, next, 1, MSG_NOSIGNAL) != 1 || read(server, &answer, 1) != 1) {
            return 1;
        }
        putchar(answer);
        fflush(stdout);
        usleep(pause_between);
    }
    return 0;
}

static int asks(void) { return talk(open_socket(connect_to), 0); }

static int asks_slowly(void) {
    const int server = open_socket(connect_to);
    const struct timeval timeout = {.tv_sec = 60};
    setsockopt(server, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    return talk(server, 2000);
}

int main(int count, char **arguments) {
#define PART(name) \
    { #name, name }
    static const struct {
        const char *name;
        int (*run)(void);
    } parts[] = {PART(awaits),
                 PART(awaits_under_alarm),
                 PART(awaits_post),
                 PART(has_no_handler),
                 PART(ignores),
                 PART(polls),
                 PART(lingers),
                 PART(spins),
                 PART(misses_wakeup),
                 PART(handler_allocates),
                 PART(handler_locks),
                 PART(handler_is_kept_apart),
                 PART(handler_jumps_out),
                 PART(fails_at_second_signal),
                 PART(serves),
                 PART(serves_forgetfully),
                 PART(serves_from_background),
                 PART(ignores_from_background),
                 PART(serves_from_child),
                 PART(asks),
                 PART(asks_slowly)};
    uses_port = count > 2;
    for (size_t i = 0; count > 1 && i < COUNT_OF(parts); i++) {
        if (strcmp(parts[i].name, arguments[1]) == 0) {
            return parts[i].run();
        }
    }
    return 2;
}
