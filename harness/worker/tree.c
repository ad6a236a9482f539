#include "harness/worker/tree.h"

#include "harness/worker/defects/cause.h"
#include "harness/worker/processes.h"
#include "harness/worker/programs/sweeps.h"
#include "harness/worker/session.h"

#include <string.h>
#include <sys/wait.h>

enum { MAX_USUAL = 2 * MAX_ENDINGS };

/* How children ended in the runs that passed with the fewest crashes, and no fault. */
static struct {
    bool is_known;
    unsigned crashes;
    unsigned count;
    uint32_t symptoms[MAX_USUAL];
} usual;

static const script *replayed;
static bool has_borne_crash;

static tree_record *record(void) { return &session.shared->sched.tree; }

void tree_begin_run(const script *played) {
    replayed = played;
    memset(record(), 0, offsetof(tree_record, first_born));
    session.shared->sched.handover.awaited = 0;
}

/* A birth during the walk may have been missed. */
bool tree_lingers(void) {
    const unsigned births = record()->births;
    bool any_lives = false;
    for (size_t i = 0; record()->lingers && !any_lives && i < MAX_PROCESSES; i++) {
        const pid_t process = record()->processes[i];
        any_lives = process != 0 && is_any_thread_alive(process);
    }
    return any_lives || births != record()->births;
}

void tree_reap_orphan(void) {
    const pid_t orphan = record()->orphan;
    if (orphan > 0) {
        waitpid(orphan, NULL, WNOHANG);
        record()->orphan = 0;
    }
}

static void put_ending(const ending *ended) {
    run_stop *const stop = &session.shared->sched.stop;
    memcpy(stop, ended->stop, sizeof ended->stop);
    memcpy(stop->threads, &record()->snapshots[ended->first_snapshot],
           stop->thread_count * sizeof *stop->threads);
}

static bool is_usual(uint32_t symptom) {
    bool found = false;
    for (unsigned i = 0; i < usual.count; i++) {
        found |= usual.symptoms[i] == symptom;
    }
    return found;
}

static unsigned count_crashes(void) {
    unsigned count = 0;
    for (unsigned i = 0; i < record()->ending_count; i++) {
        count += record()->endings[i].weight == ENDING_GRAVE;
    }
    return count;
}

static void learn_from_pass(const uint32_t *symptoms) {
    const unsigned crashes = count_crashes();
    has_borne_crash |= crashes > 0;
    /* No run of a daemon is less disturbed than one that is stopped when it is idle. */
    if ((any_fault_struck() && !was_only_stopped_when_idle()) ||
        (usual.is_known && crashes > usual.crashes)) {
        return;
    }
    usual.count = usual.is_known && crashes == usual.crashes ? usual.count : 0;
    usual.is_known = true;
    usual.crashes = crashes;
    for (unsigned i = 0; i < record()->ending_count && usual.count < MAX_USUAL; i++) {
        if (!is_usual(symptoms[i])) {
            usual.symptoms[usual.count++] = symptoms[i];
        }
    }
}

/* A driver tells of a child's failure by its own exit status, or by an assertion. */
static bool may_explain(const ending *ended, const run_stop *own) {
    const bool exits = own->kind == STOP_CRASH && strstr(own->expected, "exits with") != NULL;
    const bool aborts = own->kind == STOP_CRASH && strstr(own->happened, "SIGABRT") != NULL;
    return exits || (aborts && ended->weight >= ENDING_STUCK) ||
           (own->kind != STOP_CRASH && ended->weight == ENDING_GRAVE);
}

/*
 * A death that a parent expects comes in every run, and the parent asks how it went. Before any run
 * has passed, the suspects are the children that had threads, and the last to be started.
 */
static bool is_suspect(const ending *ended, uint32_t symptom, const run_stop *own) {
    if (is_usual(symptom)) {
        return false;
    }
    if (own->kind == STOP_NONE) {
        return !ended->was_seen || (usual.is_known && count_crashes() > usual.crashes);
    }
    return usual.is_known || ended->started_threads ||
           (ended->weight > ENDING_ERROR && ended->births == record()->births);
}

static unsigned rank_of(const ending *ended) { return 2 * ended->weight + ended->started_threads; }

static void blame_child(const ending *ended, const run_stop *own) {
    sched_record *const sched = &session.shared->sched;
    put_ending(ended);
    if (own->kind != STOP_NONE) {
        PUT_TEXT(sched->stop.sequel, "the program then failed: %s", own->happened);
    } else {
        PUT_TEXT(sched->stop.sequel, "%s",
                 ended->was_seen ? "other runs get by without that"
                                 : "no parent asked how it ended");
    }
    if (ended->weight != ENDING_ERROR || ended->started_threads) {
        sched->event_count = ended->event_count;
    }
}

/* A replay knows nothing of other runs, but its token tells which failure it is about. */
void judge_children(void) {
    static run_stop own;
    run_stop *const stop = &session.shared->sched.stop;
    const uint32_t wanted = replayed != NULL ? replayed->failure.symptom : 0;
    if ((stop->kind != STOP_NONE && stop->kind != STOP_CRASH && stop->kind != STOP_HANG) ||
        (record()->ending_count > 0 && stop->kind != STOP_NONE && latest_symptom() == wanted)) {
        return;
    }
    uint32_t symptoms[MAX_ENDINGS] = {0};
    const ending *culprit = NULL;
    if (record()->ending_count > 0) {
        own = *stop;
    }
    for (unsigned i = 0; i < record()->ending_count; i++) {
        const ending *const ended = &record()->endings[i];
        put_ending(ended);
        symptoms[i] = latest_symptom();
        if (may_explain(ended, &own) && symptoms[i] == wanted) {
            culprit = ended;
            break;
        }
        if (may_explain(ended, &own) && is_suspect(ended, symptoms[i], &own) &&
            (culprit == NULL || rank_of(ended) > rank_of(culprit))) {
            culprit = ended;
        }
    }
    if (culprit != NULL) {
        blame_child(culprit, &own);
        return;
    }
    if (record()->ending_count > 0) {
        *stop = own;
    }
    if (stop->kind == STOP_NONE && replayed == NULL) {
        learn_from_pass(symptoms);
    }
}

const char *note_of_borne_crashes(void) {
    return has_borne_crash ? "; in them a child crashed, which its parent saw and bore" : "";
}
