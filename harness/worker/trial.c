#include "harness/worker/trial.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    REAL_TRIES = 20000,
    /* A new process sets the scheduler and the target up again, which a program's runs all do. */
    SET_UP_EFFORT = 3 * PROCESS_EFFORT
};

void copy_script(script *to, const script *from) {
    memcpy(to, from, offsetof(script, history));
    memcpy(to->history, from->history, from->history_count * sizeof(run_spec));
    to->last = from->last;
    to->preemptions = from->preemptions;
    to->decision_count = from->decision_count;
    memcpy(to->decisions, from->decisions, from->decision_count * sizeof(decision));
}

orders replay_orders(const script *played) {
    return (orders){
        .played = played, .tries = current_lane->controlled ? 1 : REAL_TRIES, .traced = true};
}

laboratory laboratory_open(script *best, bool (*is_alike)(const laboratory *lab), uint64_t effort) {
    return (laboratory){.best = best,
                        .trial = xcalloc(1, sizeof(script)),
                        .is_alike = is_alike,
                        .effort_left = effort};
}

void laboratory_close(laboratory *lab) { free(lab->trial); }

script *new_trial(laboratory *lab) {
    copy_script(lab->trial, lab->best);
    return lab->trial;
}

static bool may_go_on(laboratory *lab) {
    if (is_time_to_conclude()) {
        lab->effort_left = 0;
    }
    return lab->effort_left > 0;
}

static bool pay_for(laboratory *lab, orders given) {
    if (!may_go_on(lab)) {
        return false;
    }
    given.played = lab->trial;
    given.most_effort = lab->effort_left;
    const bool fails = execute(&given) != STOP_NONE && lab->is_alike(lab);
    const uint64_t cost = session.shared->effort + (session.program == NULL ? SET_UP_EFFORT : 0);
    lab->effort_left -= cost < lab->effort_left ? cost : lab->effort_left;
    if (fails) {
        capture_script(lab->trial);
    }
    return fails;
}

bool trial_fails(laboratory *lab) { return pay_for(lab, (orders){0}); }

bool trial_fails_in_some_schedule(laboratory *lab, unsigned tries, variation varied) {
    for (lab->tries_made = 0; lab->tries_made < tries && may_go_on(lab);) {
        const bool fails = pay_for(
            lab,
            (orders){.tries = tries - lab->tries_made, .varies = varied, .seed = ++lab->searches});
        lab->tries_made += session.shared->tries;
        if (fails) {
            /* It must not owe the failure to what earlier tries left in the process. */
            return session.shared->history_count == 0 || !current_lane->controlled ||
                   trial_fails(lab);
        }
    }
    return false;
}

bool keep_if(laboratory *lab, bool is_better) {
    if (is_better) {
        copy_script(lab->best, lab->trial);
    }
    return is_better;
}
