/* The runner's side of docs/worker-protocol.md. */
#ifndef HARNESS_RUNNER_JOBS_WORKER_H
#define HARNESS_RUNNER_JOBS_WORKER_H

#include "harness/runner/common/process.h"
#include "harness/runner/jobs/settings.h"
#include "harness/runner/targets/target.h"

#include <jansson.h>

typedef struct answer {
    json_t *body; /* NULL if there is an error */
    char *error;
    bool bad_input; /* the user can mend the error */
} answer;

/* A request about a target, with a new scratch folder. */
json_t *worker_request(const char *operation, const target *subject, const lane *used,
                       const settings *chosen);
void request_set_text(json_t *request, const char *key, const char *text);
void request_set_list(json_t *request, const char *key, const words *list);
/* Removes its scratch folder too. */
void request_free(json_t *request);

void worker_prepare(const json_t *request, process *worker);
answer worker_answer(const process *worker);
/* Has a worker answer the request, and frees that. */
answer worker_run(json_t *request);
/* The same, but returns the answer's body. Any error ends lastcall. */
json_t *worker_ask(const lane *used, json_t *request);
void answer_free(answer *doomed);

/* Returns NULL unless the object has a string there. */
const char *text_field(const json_t *object, const char *key);

#endif
