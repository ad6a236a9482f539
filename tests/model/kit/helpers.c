#include "tests/model/kit/helpers.h"

#include <limits.h>
#include <sys/mman.h>
#include <sys/msg.h>
#include <sys/sem.h>

sem_t ready, go;

void prepare_helpers(void) { MUST(sem_init(&ready, 0, 0) == 0 && sem_init(&go, 0, 0) == 0); }

void await(sem_t *semaphore) { MUST(TEMP_FAILURE_RETRY(sem_wait(semaphore)) == 0); }

pthread_t start(thread_body *body, void *argument) {
    pthread_t thread;
    MUST(pthread_create(&thread, NULL, body, argument) == 0);
    return thread;
}

void *finish(pthread_t thread) {
    void *result = NULL;
    MUST(pthread_join(thread, &result) == 0);
    return result;
}

void *on_a_thread(thread_body *body, void *argument) { return finish(start(body, argument)); }

void *stand_by(void *result) {
    sem_post(&ready);
    await(&go);
    return result;
}

int64_t nanoseconds(struct timespec time) { return time.tv_sec * SECOND + time.tv_nsec; }

int64_t now(clockid_t clock) {
    struct timespec time;
    MUST(clock_gettime(clock, &time) == 0);
    return nanoseconds(time);
}

struct timespec span(int64_t length) {
    return (struct timespec){.tv_sec = length / SECOND, .tv_nsec = length % SECOND};
}

struct timespec from_now(clockid_t clock, int64_t length) {
    return span(now(clock) + length);
}

void rest(int64_t length) {
    const struct timespec until = from_now(CLOCK_MONOTONIC, length);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {
    }
}

void nap(void) { rest(MILLISECOND); }

long hundreds(int64_t left) { return (left + 100 * SECOND - 1) / (100 * SECOND); }

pid_t start_child(int (*body)(void)) {
    const pid_t child = fork();
    MUST(child >= 0);
    if (child == 0) {
        rest(BRIEF);
        _exit(body());
    }
    return child;
}

int reap(pid_t child) {
    int status = 0;
    MUST(TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child);
    return status;
}

void *shared_memory(size_t size) {
    void *const memory =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    MUST(memory != MAP_FAILED);
    return memory;
}

static const char *scratch_folder(void) {
    const char *const folder = getenv("MODEL_SCRATCH");
    return folder != NULL ? folder : "/tmp";
}

const char *scratch_path(const char *name) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/model-%d-%s", scratch_folder(), getpid(), name);
    return path;
}

int scratch_file(void) {
    const char *const path = scratch_path("file");
    const int file = open(path, O_RDWR | O_CREAT | O_EXCL, 0600);
    MUST(file >= 0 && unlink(path) == 0);
    return file;
}

int reopened(int file) {
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    const int other = open(path, O_RDWR);
    MUST(other >= 0);
    return other;
}

static void repeat_until_blocked(int descriptor, bool writes) {
    static char block[4096];
    const int flags = fcntl(descriptor, F_GETFL);
    MUST(fcntl(descriptor, F_SETFL, flags | O_NONBLOCK) == 0);
    while ((writes ? write(descriptor, block, sizeof block)
                   : read(descriptor, block, sizeof block)) > 0) {
    }
    MUST(fcntl(descriptor, F_SETFL, flags) == 0);
}

void fill(int descriptor) { repeat_until_blocked(descriptor, true); }

void drain(int descriptor) { repeat_until_blocked(descriptor, false); }

mqd_t open_posix_queue(void) {
    char name[32];
    snprintf(name, sizeof name, "/lastcall-model-%d", getpid());
    const mqd_t queue = mq_open(name, O_RDWR | O_CREAT | O_EXCL, 0600,
                                &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 8});
    MUST(queue >= 0 && mq_unlink(name) == 0);
    return queue;
}

static const char *marker(const char *kind, int id) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s-%d", scratch_folder(), kind, id);
    return path;
}

static int marked(const char *kind, int id) {
    MUST(id >= 0 && close(creat(marker(kind, id), 0600)) == 0);
    return id;
}

int open_system_v_queue(void) { return marked("queue", msgget(IPC_PRIVATE, 0600)); }

void remove_system_v_queue(int id) {
    MUST(unlink(marker("queue", id)) == 0 && msgctl(id, IPC_RMID, NULL) == 0);
}

int open_system_v_semaphore(void) { return marked("semaphore", semget(IPC_PRIVATE, 1, 0600)); }

void remove_system_v_semaphore(int id) {
    MUST(unlink(marker("semaphore", id)) == 0 && semctl(id, 0, IPC_RMID) == 0);
}

long inline_syscall(long number, const long arguments[6]) {
    register long fourth __asm__("r10") = arguments[3];
    register long fifth __asm__("r8") = arguments[4];
    register long sixth __asm__("r9") = arguments[5];
    long result = number;
    __asm__ volatile("syscall"
                     : "+a"(result)
                     : "D"(arguments[0]), "S"(arguments[1]), "d"(arguments[2]), "r"(fourth),
                       "r"(fifth), "r"(sixth)
                     : "rcx", "r11", "memory");
    if (result < 0 && result > -4096) {
        errno = (int)-result;
        return -1;
    }
    return result;
}
