#include "harness/rules/target.h"

#include "harness/rules/catalogue.h"
#include "harness/rules/scenario.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define PROMISE_BITS (LC_LIMIT(0) - 1)

target_copy current_target;
const lane_traits *current_lane;

static const lane_traits lanes[] = {
    {"sim", .controlled = true, .owns_memory = true, .budget = 1000, .slowness = 1},
    {"native", .owns_memory = true, .budget = 100, .slowness = 1},
    {"tsan", .controlled = true, .detects_races = true, .budget = 100, .slowness = 3},
    {"helgrind", .detects_races = true, .budget = 20, .slowness = 6},
};

const lc_flag_name common_limits[] = {
    LC_FLAG_NAME(LC_ONE_PER_PROCESS),         LC_FLAG_NAME(LC_OWNER_THREAD_ONLY),
    LC_FLAG_NAME(LC_ABORTS_ON_NO_MEMORY),     LC_FLAG_NAME(LC_ABORTS_ON_NO_THREAD),
    LC_FLAG_NAME(LC_KEEPS_IDLE_THREADS),      LC_FLAG_NAME(LC_MAY_SERIALISE),
    LC_FLAG_NAME(LC_ABORTS_ON_NO_DESCRIPTOR), {0},
};

const lane_traits *lane_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(lanes); i++) {
        if (strcmp(lanes[i].name, name) == 0) {
            return &lanes[i];
        }
    }
    return NULL;
}

const void *lc_adapter(void) { return &current_target.adapter; }

bool lc_promises(lc_flags all) { return (current_target.adapter.common.promises & all) == all; }

bool lc_limited(lc_flags any) { return (current_target.adapter.common.limits & any) != 0; }

PRINTF_LIKE(1, 2) static const char *reason(const char *format, ...) {
    static char text[REASON_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return text;
}

static const char *flag_name(const lc_flag_name *names, lc_flags bits) {
    for (; names != NULL && names->name != NULL; names++) {
        if ((names->bit & bits) != 0) {
            return names->name;
        }
    }
    return NULL;
}

static const char *promise_name(lc_flags promises) {
    const char *const name = flag_name(current_target.kind->promises, promises);
    return name != NULL ? name : "an unknown promise";
}

const char *limit_name(lc_flags limits) {
    const char *name = flag_name(common_limits, limits);
    name = name != NULL ? name : flag_name(current_target.kind->limits, limits);
    return name != NULL ? name : "an unknown limit";
}

bool target_offers(const lc_operation *operation) {
    const void *function = NULL;
    memcpy(&function, current_target.adapter.bytes + operation->offset, sizeof function);
    return function != NULL;
}

static const char *read_contract(void) {
    const lc_kind *const kind = current_target.kind;
    const char *text = NULL;
    if (kind->contract.offset != 0) {
        memcpy(&text, current_target.adapter.bytes + kind->contract.offset, sizeof text);
    }
    snprintf(current_target.forbids, sizeof current_target.forbids, "%s", text != NULL ? text : "");
    current_target.forbidden.from_others = lc_limited(LC_OWNER_THREAD_ONLY) ? UINT32_MAX : 0;
    const char *const problem = contract_parse(text, &current_target.forbidden);
    if (kind->contract.implied != NULL) {
        contract_parse(kind->contract.implied(), &current_target.forbidden);
    }
    if (kind->implied_limits != NULL) {
        current_target.adapter.common.limits |= kind->implied_limits();
    }
    return problem;
}

static const char *check_declarations(void) {
    const lc_kind *const kind = current_target.kind;
    for (const lc_operation *operation = kind->operations; operation->name != NULL; operation++) {
        if (operation->required && !target_offers(operation)) {
            return reason(
                "the adapter lacks the required operation '%s'. Add .%s = YOUR_FUNCTION to it",
                operation->name, operation->name);
        }
    }
    const lc_flags misplaced_limits = current_target.adapter.common.promises & ~PROMISE_BITS;
    if (misplaced_limits != 0) {
        return reason("the adapter's .promises hold %s. Move it to .limits",
                      limit_name(misplaced_limits));
    }
    const lc_flags misplaced_promises = current_target.adapter.common.limits & PROMISE_BITS;
    if (misplaced_promises != 0) {
        return reason("the adapter's .limits hold %s. Move it to .promises",
                      promise_name(misplaced_promises));
    }
    const char *const problem = read_contract();
    return problem != NULL || kind->validate == NULL ? problem : kind->validate();
}

const char *target_adopt(const lc_export *exported) {
    if (exported->abi_version > LC_ABI_VERSION) {
        return reason("the adapter has ABI version %u, which is newer than this lastcall's %d. "
                      "Upgrade lastcall, or rebuild the adapter against its headers",
                      exported->abi_version, LC_ABI_VERSION);
    }
    const lc_kind *const kind = kind_named(exported->kind);
    if (kind == NULL) {
        return reason(
            "the adapter is of the kind '%s', which this lastcall does not know. Upgrade lastcall",
            exported->kind);
    }
    /* Later releases add fields at the end. One that is set there would be ignored in silence. */
    const unsigned char *const bytes = exported->adapter;
    for (size_t i = kind->adapter_size; i < exported->adapter_size; i++) {
        if (bytes[i] != 0) {
            return reason(
                "the adapter uses fields of a newer ABI than this lastcall's. Upgrade lastcall");
        }
    }
    sched_survey_modules();
    current_target = (target_copy){.kind = kind, .exported = *exported, .sight = *sched_sight()};
    memcpy(current_target.adapter.bytes, bytes,
           exported->adapter_size < kind->adapter_size ? exported->adapter_size
                                                       : kind->adapter_size);
    const char *const name = current_target.adapter.common.name;
    if (name == NULL || name[0] == '\0') {
        return reason("the adapter has no name. Add .name = \"my-%s\" to it", kind->name);
    }
    snprintf(current_target.name, sizeof current_target.name, "%s", name);
    return check_declarations();
}

static bool offers_one_of(const char *names) {
    char name[64];
    while (next_word(&names, "|", name, sizeof name)) {
        for (const lc_operation *each = current_target.kind->operations; each->name != NULL;
             each++) {
            if (strcmp(each->name, name) == 0 && target_offers(each)) {
                return true;
            }
        }
    }
    return false;
}

static const char *missing_operation(const char *choices) {
    char names[REASON_SIZE / 2] = "";
    char name[64];
    while (next_word(&choices, "|", name, sizeof name)) {
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used > 0 ? " or " : "", name);
    }
    return reason("the adapter offers no %s", names);
}

const char *reason_for_blindness(void) {
    const detector_sight *const sight = &current_target.sight;
    if (sight->waits_unseen[0] != '\0') {
        return reason("%s is not instrumented and may bring its own locks, which no race detector "
                      "can see. Give lastcall its source",
                      sight->waits_unseen);
    }
    if (current_lane->controlled && sight->starts_threads_unseen[0] != '\0') {
        return reason("%s is not instrumented, so TSan cannot see into it. Give lastcall its "
                      "source, or use --lane helgrind",
                      sight->starts_threads_unseen);
    }
    return NULL;
}

const char *unmet_need(const lc_needs *needs) {
    const char *operations = needs->operations;
    char choices[128];
    while (next_word(&operations, " ", choices, sizeof choices)) {
        if (!offers_one_of(choices)) {
            return missing_operation(choices);
        }
    }
    if (!lc_promises(needs->promises)) {
        return reason("the adapter does not promise %s",
                      promise_name(needs->promises & ~current_target.adapter.common.promises));
    }
    if (lc_limited(needs->no_limits)) {
        return reason("the adapter declares the limit %s",
                      limit_name(needs->no_limits & current_target.adapter.common.limits));
    }
    const char *const other = needs->unless != NULL ? needs->unless() : NULL;
    if (other != NULL) {
        return other;
    }
    if (needs->control && !current_lane->controlled) {
        return NEEDS_CONTROL;
    }
    if (needs->race_detector && !current_lane->detects_races) {
        return NEEDS_RACE_LANE;
    }
    return needs->race_detector ? reason_for_blindness() : NULL;
}
