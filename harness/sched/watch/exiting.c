#include "harness/sched/watch/exiting.h"

#include <string.h>

enum { MAX_SITES = 256 };

static thread *exiter;
/* At which exit has freed or destroyed something. */
static const void *sites[MAX_SITES];
static unsigned site_count;

static bool is_site_of_exit(const void *site) {
    unsigned index = 0;
    while (index < site_count && sites[index] != site) {
        index++;
    }
    return index < site_count;
}

static void note_step_of_exit(void *unused) {
    (void)unused;
    const step *const next = &exiter->watched;
    if ((next->kind == STEP_FREE || next->kind == STEP_DESTROY) && site_count < MAX_SITES &&
        !is_site_of_exit(next->site)) {
        sites[site_count++] = next->site;
    }
}

void note_exit_begins(thread *self) {
    if (exiter == NULL && sched.options.whole_program && sched.options.controlled) {
        exiter = self;
        self->watcher = sched.live_count > 1 ? note_step_of_exit : NULL;
    }
}

void forget_exit(void) { exiter = exiter == this_thread ? exiter : NULL; }

bool exit_has_begun(void) { return exiter != NULL; }

void record_part_of_exit(run_stop *stop) {
    if (exiter == NULL || stop->lost != LOST_NOTHING) {
        return;
    }
    const bool is_of_exiter = this_thread == exiter;
    bool is_part = false;
    if (stop->kind == STOP_CRASH) {
        is_part = !is_of_exiter && strstr(stop->happened, "(SIG") != NULL;
    } else if (stop->kind == STOP_USE_AFTER_FREE || stop->kind == STOP_MISUSE) {
        const bool names_another = strstr(stop->happened, " while thread ") != NULL ||
                                   strstr(stop->happened, " that thread ") != NULL ||
                                   strstr(stop->happened, " another thread ") != NULL;
        const bool is_found_late = strncmp(stop->happened, "thread ", strlen("thread ")) != 0;
        is_part = stop->freed_at != NULL
                      ? is_site_of_exit(stop->freed_at) && (!is_of_exiter || is_found_late)
                  : is_of_exiter ? names_another
                                 : stop->kind == STOP_USE_AFTER_FREE;
    }
    if (is_part) {
        stop->lost = LOST_TO_EXIT;
        stop->lost_by = exiter->id;
    }
}
