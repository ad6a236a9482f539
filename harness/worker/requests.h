/* The requests of docs/worker-protocol.md. Each returns its answer. */
#ifndef HARNESS_WORKER_REQUESTS_H
#define HARNESS_WORKER_REQUESTS_H

#include "base/macros.h"

#include <jansson.h>
#include <stdbool.h>

json_t *answer_catalogue(const json_t *request);
json_t *answer_describe(const json_t *request);
json_t *answer_check(const json_t *request);
json_t *answer_decode(const json_t *request);
json_t *answer_replay(const json_t *request);

/* Returns only if this process is already the right one for the request's lane. */
void enter_lane(const json_t *request);
/* Sets the session up for the request's lane, faults and target. Returns an error answer, or NULL.
 */
json_t *open_target(const json_t *request, bool trusts_loading);
json_t *bad_input(const char *format, ...) PRINTF_LIKE(1, 2);
json_t *failure_answer(const char *format, ...) PRINTF_LIKE(1, 2);
/* Ends the worker, wherever it is. */
_Noreturn void answer_at_once(json_t *answer);
/* An empty text if there is none. */
const char *text_in(const json_t *object, const char *key);

#endif
