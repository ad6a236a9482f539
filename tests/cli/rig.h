/* A copy of lastcall with the scripted worker, and targets, a cache and a TMPDIR of its own. */
#ifndef TESTS_CLI_RIG_H
#define TESTS_CLI_RIG_H

#include "tests/support/lastcall.h"

typedef struct rig {
    const char *folder; /* its name has a space and a quote */
    const char *lastcall;
    const char *library; /* stands for an adapter .so */
    const char *temporary;
} rig;

/* Also sets the environment and enters the folder. In `script`, ' stands for ". */
rig rig_open(const char *script);
void rig_set_script(rig self, const char *script);

#define RIG_RUN(self, ...) RUN((self).lastcall, __VA_ARGS__)
#define RIG_AUDIT(self, ...) run_with_report(ARGUMENTS((self).lastcall, __VA_ARGS__))

/* The requests of this operation that the worker has had since the last call. */
const json_t *rig_requests(rig self, const char *operation);
/* The value at the key, as compact JSON. */
const char *dump_of(const json_t *object, const char *key);
/* "toy.first=pass toy.second=fail " */
const char *verdicts_in(outcome run);

#define CHECK_REFUSED(run, cause) check_refused(__FILE__, __LINE__, run, cause)
void check_refused(const char *file, int line, outcome run, const char *cause);

/* A worker's result that fails `rule`. */
#define FAILED(rule, more)                                                              \
    "{'rule': '" rule "', 'verdict': 'fail', 'message': 'broke', 'schedules': 3, " more \
    " 'witnesses': [{'token': 'TOKEN', 'happened': 'broke'}]}"
/* One that fails it by the defect whose id is `digit` repeated. */
#define ID_OF(digit) digit digit digit digit digit digit digit digit digit digit digit digit
#define DEFECT(rule, digit)                                                             \
    "{'rule': '" rule                                                                   \
    "', 'verdict': 'fail', 'witnesses': [{'token': 'TOKEN', 'summary': 'mistake " digit \
    "', 'defect': '" ID_OF(digit) "'}]}"
#define PASSED(rule) "{'rule': '" rule "', 'verdict': 'pass', 'schedules': 10}"

#endif
