#include "harness/worker/races/findings.h"

#include "base/path.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <stdio.h>
#include <string.h>
#include <valgrind/valgrind.h>

static unsigned errors_seen;

static const void *first_target_frame(const backtrace_frames *stack) {
    for (unsigned i = 0; i < stack->count; i++) {
        const loaded_module *const module = module_at((uintptr_t)stack->at[i] - 1);
        if (module != NULL && module->of_target) {
            return stack->at[i];
        }
    }
    return NULL;
}

/* The same for both orders of the two sides, and wherever the code is loaded. */
static uint64_t signature_of(const finding *found) {
    uint64_t signature = hash_mix(found->kind, found->on_scenario_data);
    for (unsigned i = 0; i < found->side_count && !found->on_scenario_data; i++) {
        const uintptr_t frame = (uintptr_t)first_target_frame(&found->sides[i].stack);
        const loaded_module *const module = module_at(frame - 1);
        signature += hash_mix(0, module != NULL ? frame - module->bias : 0);
    }
    return signature;
}

static bool is_known(const finding *found) {
    const finding_record *const record = &session.shared->findings;
    const uint64_t signature = signature_of(found);
    bool known = false;
    for (unsigned i = 0; i < record->known_count; i++) {
        known |= record->known[i] == signature;
    }
    for (unsigned i = 0; i < record->count; i++) {
        known |= signature_of(&record->items[i]) == signature;
    }
    return known;
}

static void doubt_for_binary(finding *found, const char *name) {
    found->is_unsure = true;
    snprintf(
        found->doubt, sizeof found->doubt,
        "But %.100s is not instrumented, and may order them with atomics that %s cannot see. %s",
        name, current_lane->name,
        session.program != NULL ? "Build it with lastcall-cc" : "Give lastcall its source");
}

/* What these do inside, they order with atomics that no detector sees. */
static bool is_language_runtime(const loaded_module *module) {
    static const char *const names[] = {"/libstdc++", "/libc++", "/libatomic"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strstr(module->path, names[i]) != NULL) {
            return true;
        }
    }
    return false;
}

static bool is_about_the_target(finding *found) {
    const bool is_access = found->kind == STOP_RACE || found->kind == STOP_USE_AFTER_FREE;
    if (!is_access) {
        return first_target_frame(&found->sides[0].stack) != NULL;
    }
    if (reason_for_blindness() != NULL) {
        return false;
    }
    /* Unseen locks only add reports, so a program that has none may pass. */
    const detector_sight *const sight =
        session.program != NULL ? &session.shared->findings.sight : &current_target.sight;
    if (sight->waits_unseen[0] != '\0') {
        doubt_for_binary(found, sight->waits_unseen);
    }
    if (sight->starts_threads_unseen[0] != '\0') {
        doubt_for_binary(found, sight->starts_threads_unseen);
    }
    for (unsigned i = 0; i < found->side_count && !found->on_scenario_data; i++) {
        /* TSan can lose an old stack. It then has only the newer access to go by. */
        if (i > 0 && found->sides[i].stack.count == 0 && current_lane->controlled) {
            continue;
        }
        const finding_side *const side = &found->sides[i];
        const loaded_module *const module =
            side->accessor < side->stack.count
                ? module_at((uintptr_t)side->stack.at[side->accessor] - 1)
                : NULL;
        if (module == NULL) {
            return false;
        }
        if (!module->is_instrumented) {
            /* TSan sees only a binary's calls of memcpy and the like, and none of its orderings. */
            if (current_lane->controlled || is_language_runtime(module)) {
                return false;
            }
            doubt_for_binary(found, base_name(module->path));
        }
    }
    return true;
}

void add_finding(finding *found, uintptr_t address) {
    found->on_scenario_data =
        found->kind == STOP_RACE && session.program == NULL && is_scenario_data(address);
    if (is_about_the_target(found) && !is_known(found)) {
        keep_finding(&session.shared->findings, &session.shared->findings.count, found);
    }
}

void sift_findings(void) {
    finding_record *const record = &session.shared->findings;
    for (unsigned i = 0; i < record->unsifted; i++) {
        finding found = record->items[i];
        add_finding(&found, 0);
    }
}

bool detector_has_news(void) {
    return session.shared->findings.count > 0 || VALGRIND_COUNT_ERRORS > errors_seen;
}

void forget_news(void) {
    session.shared->findings.count = 0;
    errors_seen = VALGRIND_COUNT_ERRORS;
}

static void make_known(const finding *found) {
    finding_record *const record = &session.shared->findings;
    if (record->known_count < MAX_KNOWN_FINDINGS) {
        record->known[record->known_count++] = signature_of(found);
    }
}

void mark_findings_known(void) {
    const finding_record *const record = &session.shared->findings;
    for (unsigned i = 0; i < record->count; i++) {
        make_known(&record->items[i]);
    }
}

static int urgency(const finding *found, const failure_mark *wanted) {
    if (found->is_unsure) {
        return -1;
    }
    if (wanted != NULL && wanted->kind == found->kind && wanted->aside != found->on_scenario_data) {
        return 4;
    }
    return found->on_scenario_data    ? 3
           : found->kind == STOP_RACE ? 2
                                      : found->kind != STOP_LOCK_ORDER;
}

const char *expectation_behind(const finding *found) {
    switch (found->kind) {
    case STOP_RACE:
        return found->on_scenario_data
                   ? "the target orders the data that it hands from thread to thread"
                   : "threads that share memory order their accesses";
    case STOP_LOCK_ORDER:
        return "locks are always taken in one order";
    case STOP_USE_AFTER_FREE:
        return "freed memory is left alone";
    default:
        return "locks and threads are used as POSIX allows";
    }
}

static bool is_alike(const finding *one, const finding *other) {
    return one->kind == other->kind && one->on_scenario_data == other->on_scenario_data &&
           one->is_unsure == other->is_unsure;
}

/* Keeps those that are like the most urgent one, and returns that. */
static finding keep_most_urgent(finding_record *record, const failure_mark *wanted) {
    finding leader = {.kind = STOP_NONE};
    unsigned kept = 0;
    for (unsigned i = 0; i < record->count; i++) {
        const finding found = record->items[i];
        if (is_suppressed(&found)) {
            make_known(&found);
            continue;
        }
        if (leader.kind == STOP_NONE || urgency(&found, wanted) > urgency(&leader, wanted)) {
            leader = found;
            kept = 0;
        }
        if (kept < MAX_FINDINGS && is_alike(&found, &leader)) {
            record->items[kept++] = found;
        }
    }
    record->count = kept;
    return leader;
}

void review_findings(pid_t executor, const failure_mark *wanted) {
    finding_record *const record = &session.shared->findings;
    const bool is_whole = current_lane->controlled || helgrind_read_findings(executor);
    const finding leader = keep_most_urgent(record, wanted);
    run_stop *const stop = &session.shared->sched.stop;
    stop->kind = leader.kind;
    session.shared->scenario.aside = !leader.on_scenario_data;
    snprintf(stop->expected, sizeof stop->expected, "%s", expectation_behind(&leader));
    snprintf(stop->happened, sizeof stop->happened, "%s", leader.summary);
    if (leader.kind == STOP_NONE && (!is_whole || record->overflowed)) {
        stop->kind = STOP_LOST_CONTROL;
        snprintf(stop->expected, sizeof stop->expected,
                 "every report of the race detector is read");
        snprintf(stop->happened, sizeof stop->happened, "%s",
                 is_whole
                     ? "one run had too many suppressed reports to keep the rest. Mend some, or "
                       "annotate them in the source"
                     : "helgrind's report is cut short. Free some space in TMPDIR, or raise "
                       "'ulimit -f'");
    }
    record->overflowed = false;
}
