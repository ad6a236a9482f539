/*
 * Which calls an adapter's `forbids` rules out, and keeping to that. A fixture brackets each call
 * of the target with contract_enter and contract_leave.
 */
#ifndef HARNESS_RULES_CONTRACT_H
#define HARNESS_RULES_CONTRACT_H

#include "harness/rules/scenario.h"

enum { MAX_OPERATIONS = 32 };

/* A bit for each operation, by its place in the kind's list. */
typedef uint32_t operation_set;

typedef struct call_relations {
    operation_set during[MAX_OPERATIONS];
    operation_set after[MAX_OPERATIONS];
    operation_set from_others;
} call_relations;

/* ---- Clauses: contract_text.c ---- */

/* Adds the clauses of a text that may be NULL. Returns what is wrong with it, or NULL. */
const char *contract_parse(const char *text, call_relations *into);
/* Of names that are apart by '|'. Unknown ones are left out. */
operation_set operations_named(const char *names);
/* Tells of each clause that would rule out some of these calls, the narrowest first. */
void contract_each_clause(const call_relations *made, void (*tell)(const char *clause, void *state),
                          void *state);

/* ---- Calls: contract.c ---- */

/* One pool, queue or the like. It must lie in lc_new memory. */
typedef struct contract_party {
    atomic_flag lock; /* guards the rest */
    unsigned owner;
    operation_set begun;
    uint8_t under_way[MAX_OPERATIONS];
    lc_counter ended;
} contract_party;

typedef enum contract_answer { CONTRACT_ALLOWS, CONTRACT_DELAYS, CONTRACT_FORBIDS } contract_answer;

/* On the thread that makes the instance. */
void contract_adopt(contract_party *party);
bool contract_is_for_owner(const char *operation);
bool contract_forbids_overlap(const char *operation, const char *other);
/* Whether this thread may make the call now, later or never. */
contract_answer contract_ask(contract_party *party, const char *operation);
/* Waits a moment if that is all it takes. Otherwise it gives the run up rather than break a clause.
 */
void contract_enter(contract_party *party, const char *operation);
void contract_leave(contract_party *party, const char *operation);

#endif
