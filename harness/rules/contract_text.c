/* Reads and writes the clauses of `forbids`. */
#include "harness/rules/catalogue.h"
#include "harness/rules/contract.h"
#include "harness/rules/target.h"

#include <stdio.h>
#include <string.h>

enum { CLAUSE_SIZE = 256 };

#define BLANKS " \t\r\n"
#define FORMS "Write 'A during B', 'A after B' or 'A from others', and commas between clauses"

static char problem[REASON_SIZE];

static operation_set operation_named(const char *name, size_t length) {
    const lc_operation *const operations = current_target.kind->operations;
    for (unsigned i = 0; operations[i].name != NULL; i++) {
        if (strncmp(operations[i].name, name, length) == 0 && operations[i].name[length] == '\0') {
            return 1U << i;
        }
    }
    return 0;
}

operation_set operations_named(const char *names) {
    operation_set set = 0;
    while (names != NULL && *names != '\0') {
        const size_t length = strcspn(names, "|");
        set |= operation_named(names, length);
        names += length + (names[length] == '|');
    }
    return set;
}

static const char *read_side(const char *names, operation_set *set) {
    char name[CLAUSE_SIZE];
    *set = 0;
    while (next_word(&names, "|", name, sizeof name)) {
        const operation_set named = strcmp(name, "*") == 0 ? UINT32_MAX : operations_named(name);
        if (named == 0) {
            snprintf(problem, sizeof problem,
                     "the adapter's .forbids names '%.80s', which is no operation of a %s. Use "
                     "the names of the adapter's fields",
                     name, current_target.kind->name);
            return problem;
        }
        *set |= named;
    }
    return NULL;
}

static void relate(operation_set *relation, operation_set these, operation_set those) {
    for (unsigned i = 0; i < MAX_OPERATIONS; i++) {
        relation[i] |= (these >> i & 1) != 0 ? those : 0;
    }
}

/* Blanks may stand around a bar. */
static void close_up_bars(char *clause) {
    char *end = clause;
    for (const char *at = clause; *at != '\0'; at++) {
        const bool is_beside_bar =
            at[strspn(at, BLANKS)] == '|' || (end > clause && end[-1] == '|');
        if (strchr(BLANKS, *at) == NULL || !is_beside_bar) {
            *end++ = *at;
        }
    }
    *end = '\0';
}

static const char *read_clause(char *clause, call_relations *into) {
    char words[4][CLAUSE_SIZE] = {""};
    size_t count = 0;
    close_up_bars(clause);
    for (const char *rest = clause;
         count < COUNT_OF(words) && next_word(&rest, BLANKS, words[count], CLAUSE_SIZE);) {
        count++;
    }
    const bool is_of_owner = strcmp(words[1], "from") == 0 && strcmp(words[2], "others") == 0;
    const bool is_after = strcmp(words[1], "after") == 0;
    if (count == 0) {
        return NULL;
    }
    if (count != 3 || !(is_of_owner || is_after || strcmp(words[1], "during") == 0)) {
        snprintf(problem, sizeof problem, "the adapter's .forbids has the clause '%.200s'. " FORMS,
                 clause + strspn(clause, BLANKS));
        return problem;
    }
    operation_set these = 0;
    operation_set those = 0;
    const char *unknown = read_side(words[0], &these);
    unknown = unknown != NULL || is_of_owner ? unknown : read_side(words[2], &those);
    into->from_others |= is_of_owner ? these : 0;
    /* A call that merely begins first may still reach the target second. */
    relate(into->during, these, those);
    relate(into->during, those, these);
    relate(into->after, these, is_after ? those : 0);
    return unknown;
}

const char *contract_parse(const char *text, call_relations *into) {
    char clause[CLAUSE_SIZE];
    const char *wrong = NULL;
    while (wrong == NULL && next_word(&text, ",", clause, sizeof clause)) {
        wrong = strlen(clause) + 1 < sizeof clause
                    ? read_clause(clause, into)
                    : "a clause of the adapter's .forbids is too long. Split it into several";
    }
    return wrong;
}

typedef struct listener {
    void (*tell)(const char *clause, void *state);
    void *state;
} listener;

static void tell_of(const listener *hearer, const char *name, const char *relation,
                    operation_set others) {
    for (unsigned i = 0; i < MAX_OPERATIONS; i++) {
        if ((others >> i & 1) != 0) {
            char clause[CLAUSE_SIZE];
            snprintf(clause, sizeof clause, "%s %s %s", name, relation,
                     current_target.kind->operations[i].name);
            hearer->tell(clause, hearer->state);
        }
    }
}

void contract_each_clause(const call_relations *made, void (*tell)(const char *clause, void *state),
                          void *state) {
    const lc_kind *const kind = current_target.kind;
    const listener hearer = {tell, state};
    const operation_set stops = operations_named(kind->contract.stops);
    call_relations essential = {0};
    contract_parse(kind->contract.essential, &essential);
    for (unsigned i = 0; kind->operations[i].name != NULL; i++) {
        tell_of(&hearer, kind->operations[i].name, "during",
                made->during[i] & ~essential.during[i] & 1U << i);
    }
    for (unsigned i = 0; kind->operations[i].name != NULL; i++) {
        const operation_set earlier_in_list = (1U << i) - 1;
        tell_of(&hearer, kind->operations[i].name, "during",
                made->during[i] & ~essential.during[i] & earlier_in_list);
    }
    for (unsigned i = 0; kind->operations[i].name != NULL; i++) {
        tell_of(&hearer, kind->operations[i].name, "after",
                made->after[i] & ~essential.after[i] & stops);
    }
    for (unsigned i = 0; kind->operations[i].name != NULL; i++) {
        if (((made->from_others & ~essential.from_others) >> i & 1) != 0) {
            char clause[CLAUSE_SIZE];
            snprintf(clause, sizeof clause, "%s from others", kind->operations[i].name);
            tell(clause, state);
        }
    }
}
