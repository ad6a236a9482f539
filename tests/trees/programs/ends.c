/*
 * Threads that outlive what they use: the process, a library, or a frame. The first argument names
 * the way, and a second mends it. It is built with hooks.
 */
#include "base/macros.h"

#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define APART __attribute__((noinline))

static bool is_mended;
static pthread_t other;
static atomic_int is_told_to_stop;
static int *table;

static void *use_table(void *period) {
    while (!is_told_to_stop) {
        usleep((useconds_t)(uintptr_t)period);
        ++*table;
    }
    return NULL;
}

static void free_table(void) {
    if (is_mended) {
        is_told_to_stop = 1;
        pthread_join(other, NULL);
    }
    free(table);
}

static int exit_under_a_sleeper(void) {
    table = calloc(1, sizeof *table);
    atexit(free_table);
    pthread_create(&other, NULL, use_table, (void *)500000);
    return (int)sleep(1);
}

static void clear_table(void) { table = is_mended ? table : NULL; }

static int exit_and_clear(void) {
    table = calloc(1, sizeof *table);
    atexit(clear_table);
    pthread_create(&other, NULL, use_table, (void *)0);
    exit(0);
}

static void *bark(void *unused) {
    sleep(1);
    abort();
    return unused;
}

static int exit_under_a_watchdog(void) {
    pthread_create(&other, NULL, bark, NULL);
    return usleep(1000);
}

static void *plugin;

static void call(const char *name) {
    plugin = plugin != NULL ? plugin : dlopen(PLUGIN, RTLD_NOW);
    ((void (*)(void))dlsym(plugin, name))();
}

static int unload_under_a_sleeper(void) {
    call("start_ticker");
    usleep(1000);
    if (is_mended) {
        call("join_ticker");
    }
    return dlclose(plugin);
}

static void *use_key_and_unload(void *unused) {
    call("use_key");
    if (is_mended) {
        call("delete_key");
    }
    dlclose(plugin);
    return unused;
}

static int unload_under_a_key(void) {
    return pthread_create(&other, NULL, use_key_and_unload, NULL) + pthread_join(other, NULL);
}

static int unload_and_read(void) {
    int sum = 0;
    for (int round = 0; round < 40; round++) {
        plugin = dlopen(PLUGIN, RTLD_NOW);
        const volatile int *const data = dlsym(plugin, "plugin_data");
        sum += *data;
        dlclose(plugin);
        sum += is_mended ? 0 : *data;
    }
    return sum != 40;
}

static void *add_to(void *number) {
    ++*(int *)number;
    return NULL;
}

APART static void lend_a_local(void) {
    int number = 0;
    pthread_create(&other, NULL, add_to, &number);
    if (is_mended) {
        pthread_join(other, NULL);
    }
}

static int return_too_soon(void) {
    lend_a_local();
    return is_mended ? 0 : pthread_join(other, NULL);
}

/* Its frame covers the one that has ended. */
APART static int join_in_a_large_frame(pthread_t thread) {
    volatile char room[512] = {0};
    return pthread_join(thread, NULL) + room[0];
}

typedef struct latch {
    pthread_mutex_t lock;
    pthread_cond_t opened;
    int is_open;
} latch;

static void *open_latch(void *state) {
    latch *const shared = state;
    pthread_mutex_lock(&shared->lock);
    shared->is_open = 1;
    if (is_mended) {
        pthread_cond_signal(&shared->opened);
    }
    pthread_mutex_unlock(&shared->lock);
    if (!is_mended) {
        pthread_cond_signal(&shared->opened);
    }
    return NULL;
}

APART static pthread_t await_latch(void) {
    latch own = {.lock = PTHREAD_MUTEX_INITIALIZER, .opened = PTHREAD_COND_INITIALIZER};
    pthread_t opener;
    pthread_create(&opener, NULL, open_latch, &own);
    pthread_mutex_lock(&own.lock);
    while (!own.is_open) {
        pthread_cond_wait(&own.opened, &own.lock);
    }
    pthread_mutex_unlock(&own.lock);
    return opener;
}

static int signal_too_late(void) { return join_in_a_large_frame(await_latch()); }

static void *give_a_local(void *place) {
    int number = 0;
    *(int **)place = is_mended ? calloc(1, sizeof number) : &number;
    return NULL; /* NOLINT(clang-analyzer-core.StackAddressEscape): the mistake */
}

static int use_an_ended_thread(void) {
    pthread_create(&other, NULL, give_a_local, &table);
    pthread_join(other, NULL);
    return add_to(table) != NULL;
}

static sem_t asked, answered;
static jmp_buf way_out;

static void *fill_requests(void *unused) {
    while (sem_wait(&asked) == 0) {
        *table = 1;
        sem_post(&answered);
    }
    return unused;
}

APART static void ask(int depth) {
    int answer[depth + 1];
    answer[0] = 1;
    table = answer;
    sem_post(&asked);
    sem_wait(&answered);
    if (depth == 3) {
        longjmp(way_out, 1);
    }
    ask(depth + answer[0]);
}

/* Each request lies where an earlier one did. */
static int reuse_frames(void) {
    sem_init(&asked, 0, 0);
    sem_init(&answered, 0, 0);
    pthread_create(&other, NULL, fill_requests, NULL);
    for (volatile int round = 0; round < 3; round++) {
        if (setjmp(way_out) == 0) {
            ask(round);
        }
    }
    return 0;
}

#define WAY(name) \
    { #name, name }

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        int (*run)(void);
    } ways[] = {WAY(exit_under_a_sleeper),  WAY(exit_and_clear),
                WAY(exit_under_a_watchdog), WAY(unload_under_a_sleeper),
                WAY(unload_under_a_key),    WAY(unload_and_read),
                WAY(return_too_soon),       WAY(signal_too_late),
                WAY(use_an_ended_thread),   WAY(reuse_frames)};
    is_mended = argc > 2;
    for (size_t i = 0; argc > 1 && i < COUNT_OF(ways); i++) {
        if (strcmp(argv[1], ways[i].name) == 0) {
            return ways[i].run();
        }
    }
    return 2;
}
