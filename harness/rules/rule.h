/* How kinds of target and their rules are defined. Scenarios use scenario.h. */
#ifndef HARNESS_RULES_RULE_H
#define HARNESS_RULES_RULE_H

#include "base/macros.h"
#include "harness/rules/symptom.h"

#include <lastcall/adapter.h>

typedef struct lc_flag_name {
    lc_flags bit;
    const char *name;
} lc_flag_name;

typedef struct lc_operation {
    const char *name;
    size_t offset;
    bool required;
} lc_operation;

#define LC_FLAG_NAME(flag) \
    { (flag), #flag }
#define LC_REQUIRED(type, field) \
    { #field, offsetof(type, field), true }
#define LC_OPTIONAL(type, field) \
    { #field, offsetof(type, field), false }

/* For a kind whose adapters have `forbids`. Its fixture makes calls through contract.h. */
typedef struct lc_contract_form {
    size_t offset;         /* of that field; 0 if there is none */
    const char *stops;     /* the operations after which a library may well rule out others */
    const char *essential; /* clauses for calls that the kind is about, which no report suggests */
    const char *(*implied)(void); /* optional: the clauses that the adapter's limits stand for */
} lc_contract_form;

/* The arrays end with a zeroed entry. */
typedef struct lc_kind {
    const char *name;
    const char *summary;
    size_t adapter_size;
    const lc_operation *operations;
    const lc_flag_name *promises;
    const lc_flag_name *limits; /* beyond those of adapter.h; may be NULL */
    /* Optional. Says what is wrong with the loaded adapter and how to mend it, or returns NULL. */
    const char *(*validate)(void);
    /* Optional. The limits that follow from what else the adapter declares. */
    lc_flags (*implied_limits)(void);
    lc_contract_form contract;
    const lc_symptom *symptoms; /* may be NULL */
    /* Optional, and asked before `shown_by` is. It runs after the failure, in another process. */
    const lc_symptom *(*diagnose)(const lc_failure *failure);
} lc_kind;

/* What a rule or a scenario asks of the adapter. If it is not met, the skip names what lacks. */
typedef struct lc_needs {
    const char *operations; /* all of these, apart by spaces; "a|b" takes either */
    lc_flags promises;      /* all of these */
    lc_flags no_limits;     /* none of these */
    /* For what the fields cannot say: returns the reason to skip, or NULL. */
    const char *(*unless)(void);
    bool control;       /* only lanes under the controlled scheduler can judge it */
    bool race_detector; /* only the race lanes can judge it */
} lc_needs;

typedef struct lc_scenario {
    const char *name; /* part of replay tokens, so it never changes */
    void (*run)(void);
    lc_needs needs;
    /* Faults to sweep, apart by spaces. Faults that all code must bear are added to every scenario.
     */
    const char *faults;
    /* Only runs in which one of `faults` fired count as exercising the rule. */
    bool needs_fault;
    /* lc_moment() is true at its first call in one run, at its second in the next, and so on. */
    bool sweeps_moments;
    /* Share of the default budget, in percent; 0 means 100. */
    unsigned effort;
    /* It plays a history (common/history.h), and its faults strike at random. */
    bool is_generated;
    /* Its faults strike from the first call on, in each of their forms, and are not swept. */
    bool has_lasting_faults;
} lc_scenario;

/* A rule's generated histories. Further fields follow `function`. */
#define LC_GENERATED(function, ...) \
    { .name = "generated", .run = (function), .is_generated = true, __VA_ARGS__ }

static inline unsigned lc_effort_of(const lc_scenario *scenario) {
    return scenario->effort > 0 ? scenario->effort : 100;
}

typedef enum lc_level {
    LC_SAFETY,   /* binds every target */
    LC_PROMISED, /* binds a target that offers the operation or declares the promise */
    LC_ADVICE    /* a difference is `deviates` */
} lc_level;

#define LC_MAX_SCENARIOS 12

typedef struct lc_rule {
    const char *id; /* "<kind>.<name>" */
    lc_level level;
    const char *statement; /* when it holds */
    const char *source;    /* such as "JCiP 7.2.1", "JDK" or "Ops" */
    const char *reason;    /* what goes wrong for users otherwise */
    const char *mend;      /* the usual fix */
    lc_needs needs;
    bool is_for_programs; /* a process rule that only `lastcall exec` has */
    lc_scenario scenarios[LC_MAX_SCENARIOS];
} lc_rule;

#define LC_KIND(...) REGISTER(lc_kinds, lc_kind, (&(const lc_kind){__VA_ARGS__}))
#define LC_RULE(...) REGISTER(lc_rules, lc_rule, (&(const lc_rule){__VA_ARGS__}))

#endif
