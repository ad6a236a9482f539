#include "faults/engine/engine.h"

#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"
#include "harness/sched/tree_wide.h"

#include <fiu-control.h>
#include <fiu.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#define POINT_NAME(kind, point) [kind] = (point),
static const char *const point_names[CALL_KINDS] = {OFFERED_CALLS(POINT_NAME)};

static atomic_flag lock = ATOMIC_FLAG_INIT;
/* `lock` guards these and the record. */
static fault_record *record;
static fault_plan plan;
static const fault *armed[MAX_ARMS];
TREE_WIDE static int64_t first_struck_at[MAX_ARMS];

static atomic_bool enabled;
/* libfiu's callback takes no argument of ours. */
static _Thread_local offered_call *offered;

static bool applies(unsigned arm, const offered_call *call) {
    if (call->kind == CALL_GUEST) {
        return strcmp(call->meant_for, armed[arm]->name) == 0;
    }
    if (armed[arm]->applies == NULL || !armed[arm]->applies(call)) {
        return false;
    }
    return call->kind != CALL_OWN_POINT ||
           fnmatch(plan.arms[arm].name + strlen(OWN_POINTS_PREFIX), call->name, 0) == 0;
}

static site_tally *tally_of(const char *fault_name, const offered_call *call) {
    for (site_tally *each = record->sites; each < record->sites + record->site_count; each++) {
        if (each->site == call->site && strcmp(each->fault, fault_name) == 0) {
            return each;
        }
    }
    if (record->site_count == MAX_FAULT_SITES) {
        return NULL;
    }
    site_tally *const added = &record->sites[record->site_count];
    *added = (site_tally){.site = call->site};
    snprintf(added->fault, sizeof added->fault, "%s", fault_name);
    snprintf(added->call, sizeof added->call, "%s", call->name);
    record->site_count++;
    return added;
}

static void describe_strike(char *text, size_t size, const fault *striker,
                            const offered_call *call) {
    if (call->error != 0 && call->kind != CALL_OWN_POINT) {
        snprintf(text, size, "%s failed with %s", call->name, strerrorname_np(call->error));
    } else {
        snprintf(text, size, "%s %s", call->name,
                 striker->effect != NULL ? striker->effect : "was struck");
    }
}

static void strike(unsigned arm, offered_call *call) {
    arm_tally *const tally = &record->arms[arm];
    if (armed[arm]->strike != NULL) {
        armed[arm]->strike(call, plan.arms[arm].variant, tally->strikes);
    }
    if (tally->strikes++ == 0) {
        describe_strike(tally->first_strike, sizeof tally->first_strike, armed[arm], call);
        tally->first_site = call->site;
        first_struck_at[arm] = sched_now();
    }
    if (sched_is_tracing() && tally->strikes <= 8) {
        char text[sizeof tally->first_strike];
        describe_strike(text, sizeof text, armed[arm], call);
        if (strcmp(armed[arm]->name, MOMENT) != 0) {
            sched_trace(EVENT_FAULT, "%s: %s", plan.arms[arm].name, text);
        }
    }
}

/* Longer than code that means to give up keeps trying, and shorter than a hang. */
static int64_t longest_shortage(void) {
    return sched_is_controlled() ? 1200 * SECOND : 50 * MILLISECOND;
}

static bool persists(unsigned arm, const offered_call *call) {
    if (armed[arm]->can_be_outwaited && call->after_sleep && record->arms[arm].strikes > 0 &&
        sched_now() - first_struck_at[arm] > longest_shortage()) {
        plan.arms[arm].persistent = false;
    }
    return plan.arms[arm].persistent;
}

static bool try_arm(unsigned arm, offered_call *call, bool is_struck_already) {
    if (!applies(arm, call)) {
        return false;
    }
    const fault_arm *const setting = &plan.arms[arm];
    const bool strikes_steps = armed[arm]->aim != NULL;
    const fault_aim aim = strikes_steps ? armed[arm]->aim(call, setting->variant) : AIM_COUNT;
    if (aim == AIM_PASS_BY) {
        return false;
    }
    const uint32_t number = ++record->arms[arm].calls;
    const bool is_its_turn = setting->nth != 0 && (number == setting->nth ||
                                                   (number > setting->nth && persists(arm, call)));
    const bool strikes = !is_struck_already && (is_its_turn || aim == AIM_STRIKE);
    if (strikes) {
        record->arms[arm].struck_unnumbered = aim == AIM_STRIKE;
        strike(arm, call);
    }
    site_tally *const site =
        record->covers && !strikes_steps ? tally_of(setting->name, call) : NULL;
    if (site != NULL) {
        site->reached++;
        site->failed += strikes;
    }
    return strikes;
}

static int decide(const char *point, int *number, void **details, unsigned *flags) {
    (void)point;
    (void)number;
    (void)details;
    (void)flags;
    if (offered == NULL) {
        return 0;
    }
    bool struck = false;
    raw_lock(&lock);
    for (unsigned arm = 0; arm < plan.count; arm++) {
        struck |= try_arm(arm, offered, struck);
    }
    raw_unlock(&lock);
    return struck;
}

/* Exact names with a callback: libfiu's other forms take locks that would hide races. */
void faults_prepare(void) {
    fiu_init(0);
    for (size_t kind = 0; kind < CALL_KINDS; kind++) {
        fiu_enable_external(point_names[kind], 1, NULL, 0, decide);
    }
}

void faults_join_run(fault_record *run_record, const fault_plan *run_plan) {
    raw_lock(&lock);
    record = run_record;
    plan = *run_plan;
    for (unsigned arm = 0; arm < plan.count; arm++) {
        armed[arm] = fault_named(plan.arms[arm].name);
    }
    raw_unlock(&lock);
    enabled = true;
    sched_want_offers(plan.count > 0 ? UINT32_MAX : 0);
}

void faults_begin_run(fault_record *run_record, const fault_plan *run_plan) {
    raw_lock(&lock);
    for (unsigned arm = 0; arm < run_plan->count; arm++) {
        run_record->arms[arm].calls = 0;
        run_record->arms[arm].strikes = 0;
    }
    raw_unlock(&lock);
    faults_join_run(run_record, run_plan);
}

void faults_enable(bool is_enabled) {
    enabled = is_enabled;
    if (!is_enabled) {
        sched_lift_faults();
    }
}

static bool any_arm_applies(const offered_call *call) {
    bool any = false;
    raw_lock(&lock);
    for (unsigned arm = 0; arm < plan.count && !any; arm++) {
        any = applies(arm, call);
    }
    raw_unlock(&lock);
    return any;
}

bool faults_offer(offered_call *call) {
    if (!enabled || !any_arm_applies(call)) {
        return false;
    }
    offered = call;
    const bool struck = RAW(fiu_fail)(point_names[call->kind]) != 0;
    offered = NULL;
    return struck;
}

static bool goes_by(unsigned arm, const char *name) {
    if (name == NULL) {
        return armed[arm]->style == FAULT_SWEPT && strcmp(armed[arm]->name, MOMENT) != 0;
    }
    return strcmp(armed[arm]->name, name) == 0 ||
           (strcmp(armed[arm]->name, OWN_POINTS_PREFIX) == 0 && own_points_stand_in_for(name));
}

bool own_points_stand_in_for(const char *name) {
    return strcmp(name, "no-memory") == 0 || strcmp(name, "io-error") == 0;
}

bool fault_is_armed(const char *name) {
    bool found = false;
    for (unsigned arm = 0; arm < plan.count; arm++) {
        found |= goes_by(arm, name);
    }
    return found;
}

unsigned fault_strikes(const char *name) {
    unsigned strikes = 0;
    raw_lock(&lock);
    for (unsigned arm = 0; arm < plan.count; arm++) {
        strikes += goes_by(arm, name) ? record->arms[arm].strikes : 0;
    }
    raw_unlock(&lock);
    return strikes;
}

/* Stands in front of libfiu, so that a target's own points can be swept without being registered.
 */
INTERPOSE int fiu_fail(const char *point) {
    offered_call call = {.kind = CALL_OWN_POINT, .name = point, .site = CALLER, .descriptor = -1};
    return sched_offer(&call) ? 1 : RAW(fiu_fail)(point);
}
