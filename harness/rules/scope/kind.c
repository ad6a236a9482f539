#include "harness/rules/scope/fixture/fixture.h"

static const lc_operation operations[] = {
    LC_REQUIRED(lc_scope_adapter, create),     LC_REQUIRED(lc_scope_adapter, defer),
    LC_REQUIRED(lc_scope_adapter, close),      LC_REQUIRED(lc_scope_adapter, destroy),
    LC_OPTIONAL(lc_scope_adapter, run),        LC_OPTIONAL(lc_scope_adapter, hand_over),
    LC_OPTIONAL(lc_scope_adapter, suppressed), {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_SCOPE_CLOSE_REPEATS),
    LC_FLAG_NAME(LC_SCOPE_CLOSE_OVERLAPS),
    LC_FLAG_NAME(LC_SCOPE_REPORTS_CLEANUP),
    LC_FLAG_NAME(LC_SCOPE_LOSES_NOTHING),
    {0},
};

LC_KIND(.name = "scope", .summary = "cleanup scopes", .adapter_size = sizeof(lc_scope_adapter),
        .operations = operations, .promises = promises);
