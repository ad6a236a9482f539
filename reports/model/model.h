/* The result model: all that a report can say. Each object owns its strings and arrays. */
#ifndef REPORTS_MODEL_MODEL_H
#define REPORTS_MODEL_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Fields bear the names of their JSON keys. A string that is absent there is NULL here.
 * `extra` holds, as JSON text, the keys of a result file that this release does not know.
 */

typedef struct name_list {
    char **items;
    size_t count;
} name_list;

/* In the order in which they outrank each other when results merge. */
typedef enum verdict {
    VERDICT_SKIP,
    VERDICT_PASS,
    VERDICT_INCONCLUSIVE,
    VERDICT_DEVIATES,
    VERDICT_FAIL
} verdict;

typedef struct location {
    char *function;
    char *file;
    unsigned line;
    char *module;    /* base name of the executable or library */
    uint64_t offset; /* within the module, for code without symbols */
    char *code;      /* the text of that line, for the places that a defect leads with */
    char *extra;
} location;

typedef struct thread_state {
    unsigned id;
    char *name;      /* "scenario", "submitter", or for the target's threads "worker" */
    char *process;   /* "process 2, sh", where the run had several */
    char *state;     /* "waits for mutex 1, which thread 2 holds" */
    location *stack; /* innermost first, the target's frames only */
    size_t stack_count;
    char *extra;
} thread_state;

typedef struct timeline_event {
    unsigned thread;
    char *process;
    uint64_t time_ns;
    char *what; /* "locks mutex 1" */
    char *kind; /* "step", "note", "fault", "preemption" or "failure" */
    location at;
    char *extra;
} timeline_event;

typedef struct related_place {
    char *what; /* "freed here" */
    location at;
    char *extra;
} related_place;

/* One reproduced run that breaks the rule. */
typedef struct witness {
    char *defect;  /* its id; the first release gave none */
    char *summary; /* of the defect, in one line */
    char *cause;   /* what the id is made from */
    char *advice;  /* where the cause calls for other than the rule's usual fix */
    char *known;   /* the baseline's reason, maybe empty, if the baseline covers the defect */
    bool deviates; /* it breaks only advice, although its result fails */
    char *scenario;
    char *shape;       /* "workers=2 tasks=1" */
    char *program;     /* the calls of a generated history, a line each */
    name_list excuses; /* declarations, any one of which would rule this run out */
    char *expected;
    char *happened;
    char *fault;  /* "no-thread: pthread_create failed with EAGAIN at call 2" */
    char *output; /* the end of what the target printed */
    char *token;
    char *replay; /* the command for this witness */
    location at;  /* the line most to blame */
    related_place *related;
    size_t related_count;
    unsigned preemptions;
    thread_state *threads;
    size_t threads_count;
    timeline_event *timeline;
    size_t timeline_count;
    char *extra;
} witness;

typedef struct fault_site {
    char *call;
    location at;
    uint64_t reached;
    uint64_t failed;
    char *extra;
} fault_site;

typedef struct fault_use {
    char *name;
    uint64_t armed; /* runs */
    uint64_t fired; /* strikes */
    fault_site *sites;
    size_t sites_count;
    char *extra;
} fault_use;

typedef struct result {
    char *target;
    char *suite;     /* if the target is one case of a test program: that program */
    char *test_case; /* and the case; the JSON key is "case" */
    bool threadless; /* the case starts no thread */
    char *rule;
    char *lane;
    verdict verdict;
    char *message;
    char *note; /* why it is worth less than it seems, which no report folds away */
    uint64_t schedules;
    uint64_t distinct_schedules;
    uint64_t faults_fired;
    double seconds;
    char *replay;       /* that of the first witness */
    char *known;        /* the baseline's reason, maybe empty, if the baseline covers the result */
    char *stale;        /* what the baseline still claims of this rule; a line for each entry */
    bool partial;       /* not all that could break the rule was run, so a pass retires no entry */
    char *blocked_by;   /* the defect that no run got past */
    witness *witnesses; /* one for each defect */
    size_t witnesses_count;
    fault_use *faults;
    size_t faults_count;
    char *extra;
} result;

/* The one addition to an adapter that would switch on the most skipped rules. */
typedef struct unlock_info {
    char *kind; /* "operation" or "promise" */
    char *name;
    name_list rules;
    char *extra;
} unlock_info;

typedef struct target_info {
    char *name;
    char *kind;
    char *version;
    name_list promises;
    name_list limits;
    name_list operations;
    unlock_info unlock;
    char *extra;
} target_info;

typedef struct rule_info {
    char *id;
    char *level; /* "safety", "promise" or "advice" */
    char *statement;
    char *source;
    char *reason;
    char *mend;
    char *extra;
} rule_info;

/* A digest of the witnesses with one id. It is made afresh from them whenever JSON is written. */
typedef struct defect_info {
    char *id;
    char *target;
    char *summary;
    verdict verdict;
    name_list rules;
    name_list lanes;
    name_list blocks; /* rules */
    bool needs_fault;
    location at;
    char *replay;
    char *known;
    char *excuse;
    char *extra;
} defect_info;

/* The JSON key is "run". */
typedef struct run_info {
    char *version; /* of lastcall */
    char *command;
    char *started;      /* ISO 8601, UTC */
    char *seed;         /* decimal digits, since JSON numbers lose 64-bit values */
    char *plan;         /* equal in all shards of one run */
    uint64_t schedules; /* per scenario; 0 is the default budget */
    uint64_t time_ms;
    uint64_t memory_mib;
    uint64_t run_limit_ms;
    unsigned shard; /* from 1; 0 if not sharded */
    unsigned shards;
    bool strict;
    bool complete;
    double seconds;
    char *extra;
} run_info;

typedef struct report {
    run_info run;
    run_info *merged; /* the runs or shards that this report was merged from */
    size_t merged_count;
    defect_info *defects;
    size_t defects_count;
    target_info *targets;
    size_t targets_count;
    rule_info *rules;
    size_t rules_count;
    result *results;
    size_t results_count;
    char *extra;
} report;

#endif
