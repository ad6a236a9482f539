#include "tests/model/waits/wait.h"

#include <dlfcn.h>

typedef enum ending {
    RELEASE,
    SIGNAL,
    SIGNAL_WITH_RESTART,
    CANCEL,
    CANCEL_FIRST,
    RELEASE_IN_HANDLER
} ending;

static const char *const ENDINGS[] = {"released",  "signalled",       "signalled under SA_RESTART",
                                      "cancelled", "cancelled first", "released during a handler"};

typedef struct attempt {
    const wait_call *wait;
    void *symbol;
    ending how;
    long result;
    int error;
    bool was_lifted; /* when the call returned */
    atomic_bool is_lifted;
    atomic_bool has_returned;
} attempt;

static void *make_call(void *argument) {
    attempt *const self = argument;
    if (self->how == CANCEL_FIRST) {
        pthread_cancel(pthread_self());
    }
    sem_post(&ready);
    errno = 0;
    self->result = self->wait->call(self->symbol);
    self->error = self->result == -1 ? errno : 0;
    self->was_lifted = self->is_lifted;
    self->has_returned = true;
    return NULL;
}

static bool is_signal(ending how) { return how == SIGNAL || how == SIGNAL_WITH_RESTART; }

static bool ends_the_call(ending how, int traits) {
    static const int needed[] = {0, RESTARTS | INTERRUPTED, INTERRUPTED, POINT, POINT, 0};
    return (traits & needed[how]) != 0;
}

static bool can_try(const wait_call *wait, ending how) {
    if (wait->against->lets_pass) {
        return how == RELEASE || how == CANCEL_FIRST;
    }
    if (how == RELEASE_IN_HANDLER && (wait->traits & INTERRUPTED) != 0) {
        return false;
    }
    /* Some versions of glibc send their cancel signal also to a thread that is at no point. */
    if (how == CANCEL && wait->traits == INTERRUPTED) {
        return false;
    }
    return wait->against->lift != NULL || ends_the_call(how, wait->traits);
}

static void lift(attempt *self) {
    if (!self->is_lifted && self->wait->against->lift != NULL) {
        self->is_lifted = true;
        self->wait->against->lift();
    }
}

static void linger(int number) {
    (void)number;
    sem_post(&ready);
    nap();
}

static void try_ending(const wait_call *wait, const char *name, void *symbol, ending how) {
    attempt self = {.wait = wait, .symbol = symbol, .how = how};
    const bool ends = ends_the_call(how, wait->traits);
    record(SIGUSR1, how == SIGNAL_WITH_RESTART ? SA_RESTART : 0);
    scene = (struct scene){.end = -1, .other = -1, .spare = -1};
    wait->against->place();
    const pthread_t thread = start(make_call, &self);
    await(&ready);
    nap();
    /* A signal may come before the call, so they go on until one has ended it. */
    for (int sent = 0; is_signal(how) && !self.has_returned && (ends || sent < 1); sent++) {
        const int before = recorded_count();
        pthread_kill(thread, SIGUSR1);
        do {
            nap();
        } while (recorded_count() == before && !self.has_returned);
    }
    if (how == RELEASE_IN_HANDLER) {
        handle(SIGHUP, linger, SA_RESTART);
        pthread_kill(thread, SIGHUP);
        await(&ready);
    }
    if (how == CANCEL) {
        pthread_cancel(thread);
    }
    if (!ends) {
        lift(&self);
    }
    if (finish(thread) == PTHREAD_CANCELED) {
        note("%s, %s: ends its thread", name, ENDINGS[how]);
    } else {
        MUST(wait->against->lets_pass || self.was_lifted != ends);
        note("%s, %s: %ld %s", name, ENDINGS[how], self.result,
             self.error != 0 ? strerrorname_np(self.error) : "");
    }
    lift(&self);
    wait->against->clear();
}

void try_wait(const void *detail) {
    const wait_call *const wait = detail;
    char names[256];
    char *others = NULL;
    snprintf(names, sizeof names, "%s", wait->symbols);
    for (char *name = strtok_r(names, " ", &others); name != NULL;
         name = strtok_r(NULL, " ", &others)) {
        void *const symbol = dlsym(RTLD_DEFAULT, name);
        for (ending how = RELEASE; how <= RELEASE_IN_HANDLER && symbol != NULL; how++) {
            if (can_try(wait, how)) {
                try_ending(wait, name, symbol, how);
            }
        }
    }
}
