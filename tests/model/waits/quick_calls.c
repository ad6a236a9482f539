/* Calls that do not block here. The native run says which of them are cancellation points. */
#include "tests/model/waits/wait.h"

#include <dirent.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <termios.h>

ssize_t __pread_chk(int, void *, size_t, off_t, size_t);

#define QUICK(name, aliases, ...) PLAIN(name, aliases, plain_file, STEADY, __VA_ARGS__)

QUICK(pread, "pread64 __pread64", scene.spare, scene.buffer, 1, 0);
QUICK(__pread_chk, "__pread64_chk", scene.spare, scene.buffer, 1, 0, 1);
QUICK(preadv, "preadv64", scene.spare, ONE_BYTE, 1, 0);
QUICK(pwrite, "pwrite64 __pwrite64", scene.spare, "x", 1, 0);
QUICK(pwritev, "pwritev64", scene.spare, ONE_BYTE, 1, 0);
QUICK(close, "__close", dup(scene.spare));
QUICK(fsync, "", scene.spare);
QUICK(fdatasync, "", scene.spare);
QUICK(sync_file_range, "", scene.spare, 0, 0, 0);
QUICK(fallocate, "fallocate64", scene.spare, 0, 0, 1);
QUICK(copy_file_range, "", scene.spare, &(off64_t){0}, scene.spare, &(off64_t){8}, 1, 0);
QUICK(msync, "", shared_memory(4096), 4096, MS_SYNC);
QUICK(tcdrain, "", scene.spare);
QUICK(getrandom, "", scene.buffer, 8, 0);
WAIT(pthread_testcancel, "", plain_file, STEADY, (CALL(pthread_testcancel)(), 0));

static void call_what_is_no_point(void) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    struct stat status;
    int ends[2];
    pthread_mutex_lock(&mutex);
    pthread_cond_broadcast(&condition);
    pthread_mutex_unlock(&mutex);
    sched_yield();
    sem_post(&go);
    sem_trywait(&go);
    free(malloc(1 << 20));
    now(CLOCK_MONOTONIC);
    alarm(0);
    raise(SIGUSR1);
    unblock(SIGUSR1);
    MUST(pipe(ends) == 0 && dup2(ends[0], ends[1]) >= 0);
    MUST(fstat(scene.spare, &status) == 0 && lseek(scene.spare, 0, SEEK_SET) == 0);
    MUST(ftruncate(scene.spare, 0) == 0 && fcntl(scene.spare, F_GETFL) >= 0);
    MUST(fcntl(scene.spare, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0);
    MUST(ioctl(ends[0], FIONREAD, &(int){0}) == 0 && getentropy(scene.buffer, 8) == 0);
    DIR *const folder = opendir("/");
    MUST(folder != NULL && readdir(folder) != NULL && closedir(folder) == 0);
}

WAIT_NAMED(no_points, "calls_that_are_no_points", "pthread_self", plain_file, STEADY,
           (call_what_is_no_point(), 0));
