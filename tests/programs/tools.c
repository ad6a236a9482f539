/* Small tools, sound and flawed, for sweeps of faults. The first argument names one. */
#include "base/macros.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const lines[] = {"one\n", "two\n", "three\n"};

static int write_lines(int file) {
    bool fails = false;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        fails |= write(file, lines[i], strlen(lines[i])) != (ssize_t)strlen(lines[i]);
    }
    return close(file) != 0 || fails;
}

static int writes(void) { return write_lines(open("out", O_WRONLY | O_CREAT | O_EXCL, 0600)); }

static int writes_blindly(void) {
    const int file = open("out", O_WRONLY | O_CREAT, 0600);
    return file < 0 || (write(file, "one\ntwo\nthree\n", 14) < 0 && false) || close(file) != 0;
}

static int quits_at_error(void) {
    if (writes() != 0) {
        _exit(9);
    }
    return 0;
}

static int aborts_at_error(void) {
    if (writes() != 0) {
        abort();
    }
    return 0;
}

static int prints_blindly(void) {
    printf("one\ntwo\nthree\n");
    return 0;
}

static int prints(void) {
    prints_blindly();
    return fclose(stdout) != 0;
}

static int redirects_blindly(void) {
    const int file = open("out", O_WRONLY | O_CREAT, 0600);
    return file < 0 || dup2(file, STDOUT_FILENO) < 0 || prints_blindly();
}

static int copies_blindly(void) {
    for (int next = getchar(); next != EOF; next = getchar()) {
        putchar(next);
    }
    return 0;
}

static int copies(void) { return copies_blindly() || ferror(stdin); }

static int prints_its_id(void) {
    printf("%d\n", getpid());
    return writes();
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static bool is_done;

static void *finish(void *unused) {
    pthread_mutex_lock(&lock);
    is_done = true;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    return unused;
}

static int waits_once(void) {
    pthread_t helper;
    pthread_mutex_lock(&lock);
    if (pthread_create(&helper, NULL, finish, NULL) != 0) {
        return 1;
    }
    pthread_cond_wait(&changed, &lock);
    return !is_done;
}

static int waits_for_nobody(void) {
    pthread_mutex_lock(&lock);
    while (!is_done) {
        pthread_cond_wait(&changed, &lock);
    }
    return 0;
}

static int waits_for_failed_helper(void) {
    pthread_t helper;
    pthread_create(&helper, NULL, finish, NULL);
    return waits_for_nobody();
}

/* Longer than a daemon is watched for, with its only write at the end. */
static int naps_then_writes_blindly(void) {
    for (int i = 0; i < 70; i++) {
        sleep(1);
    }
    return writes_blindly();
}

static int saves_by_rename(void) {
    return write_lines(open("draft", O_WRONLY | O_CREAT, 0600)) != 0 || rename("draft", "out") != 0;
}

static int saves_in_place(void) { return write_lines(open("out", O_WRONLY | O_TRUNC)); }

static void leave_quietly(int number) {
    (void)number;
    _exit(0);
}

static int hides_its_stop(void) {
    signal(SIGTERM, leave_quietly);
    return writes();
}

int main(int count, char **arguments) {
#define TOOL(name) \
    { #name, name }
    static const struct {
        const char *name;
        int (*run)(void);
    } tools[] = {TOOL(writes),
                 TOOL(writes_blindly),
                 TOOL(quits_at_error),
                 TOOL(aborts_at_error),
                 TOOL(prints),
                 TOOL(prints_blindly),
                 TOOL(redirects_blindly),
                 TOOL(copies),
                 TOOL(copies_blindly),
                 TOOL(prints_its_id),
                 TOOL(waits_once),
                 TOOL(waits_for_nobody),
                 TOOL(waits_for_failed_helper),
                 TOOL(naps_then_writes_blindly),
                 TOOL(saves_by_rename),
                 TOOL(saves_in_place),
                 TOOL(hides_its_stop)};
    for (size_t i = 0; count > 1 && i < COUNT_OF(tools); i++) {
        if (strcmp(tools[i].name, arguments[1]) == 0) {
            return tools[i].run();
        }
    }
    return 2;
}
