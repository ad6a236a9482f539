#include "harness/sched/search/spin_end.h"

#include "harness/sched/turns/turn.h"

#include <string.h>

enum { SITE_OFFSETS = 4096, SHORTEST_SPIN = 32, LONGEST_WAIT = 150000 };

static struct {
    blocker *wait;
    uint64_t began; /* in the run's effort, which also counts spins that take no steps */
    unsigned repeats;
    bool visited[SITE_OFFSETS]; /* by the offset in a page, which is the same in a replay */
} watch;

static bool leaves_a_spin(const thread *self) {
    bool *const visited = &watch.visited[(uintptr_t)self->next.site % SITE_OFFSETS];
    const bool leaves = !*visited && watch.repeats >= SHORTEST_SPIN;
    watch.repeats = *visited ? watch.repeats + 1 : 0;
    *visited = true;
    return leaves;
}

void spin_end_note_step(const thread *self) {
    if (watch.wait != NULL && self->of_target &&
        (leaves_a_spin(self) || sched.record->figures.effort - watch.began > LONGEST_WAIT)) {
        watch.wait->woken = true;
        watch.wait = NULL;
        sched_progress();
    }
}

void await_spin_end(thread *self, const void *site) {
    blocker wait = {.for_rest = true, .outwaits_spin = true, .until = NO_DEADLINE};
    memset(&watch, 0, sizeof watch);
    watch.wait = &wait;
    watch.began = sched.record->figures.effort;
    sched_progress();
    take_step_when(self, (step){STEP_SCENARIO, NULL, site}, &wait);
    watch.wait = NULL;
    sched_progress();
}
