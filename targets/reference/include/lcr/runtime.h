/*
 * The end of the process. Whichever comes first of exit, lcr_runtime_exit, SIGINT, SIGTERM and the
 * last normal thread's end after lcr_runtime_leave begins the one shutdown: the hooks run side by
 * side, then the services stop in turn, newest first. Other threads run on meanwhile.
 *
 * Each hook and service has a thread of its own, and its throw goes to the uncaught handler. If no
 * thread can be started it runs on the thread that leads the shutdown, where it has no time limit
 * and must not end that thread. One that calls either exit ends the process there and then.
 *
 * A child made by fork runs none of them.
 */
#ifndef LCR_RUNTIME_H
#define LCR_RUNTIME_H

#include <lcr/guest.h>

LCR_BEGIN_DECLS

/* Zero is the default of every field. */
typedef struct lcr_runtime_config {
    int64_t limit_ns; /* for the hooks together, and for each service; default: none */
    /* Hears of one that is left behind at the limit. By default its name goes to stderr. */
    void (*on_overrun)(void *context, const char *name);
    void *overrun_context;
    bool ignores_signals; /* leave SIGINT and SIGTERM alone; one that is ignored always is */
} lcr_runtime_config;

/* `config` may be NULL. LCR_INVALID the second time, LCR_NO_MEMORY or LCR_NO_THREAD. */
lcr_status lcr_runtime_install(const lcr_runtime_config *config);

/*
 * Both copy the name. LCR_OK means that it will run. Otherwise LCR_CLOSED once the shutdown has
 * begun, LCR_INVALID before install, or LCR_NO_MEMORY. Add a service after those that it uses.
 */
lcr_status lcr_runtime_add_hook(const char *name, lcr_guest hook, void *argument);
lcr_status lcr_runtime_add_service(const char *name, lcr_guest stop, void *argument);
/* Takes back the newest such hook or service. LCR_CLOSED if it is too late, LCR_INVALID if none. */
lcr_status lcr_runtime_remove(lcr_guest hook, void *argument);

/*
 * Shuts down and calls exit. Any number of threads may call it, and the first one's status counts.
 * After a signal the process ends by that signal instead, and so does not flush stdio.
 */
__attribute__((noreturn)) void lcr_runtime_exit(int status);
/* Ends the process at once. */
__attribute__((noreturn)) void lcr_runtime_halt(int status);
/* For the end of main: waits for the library's normal threads, then exits with status 0. */
__attribute__((noreturn)) void lcr_runtime_leave(void);

LCR_END_DECLS

#endif
