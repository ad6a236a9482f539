#include "harness/worker/programs/terms.h"

#include "harness/worker/defects/place.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <string.h>

program_terms terms;

static const char *text_or_null(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

void terms_read(const json_t *request) {
    const json_t *const given = json_object_get(request, "terms");
    terms = (program_terms){.setup = text_or_null(given, "setup"),
                            .check = text_or_null(given, "check"),
                            .check_always = text_or_null(given, "check-always"),
                            .client = text_or_null(given, "client"),
                            .input = text_or_null(given, "stdin"),
                            .output = text_or_null(given, "stdout"),
                            .compares_output = json_is_true(json_object_get(given, "same-output")),
                            .runs_in_place = json_is_true(json_object_get(given, "in-place")),
                            .scratch = text_in(request, "scratch")};
    sweep_terms *const shared = &session.shared->sched.sweep.terms;
    *shared = (sweep_terms){
        .strict_exit = json_is_true(json_object_get(given, "strict-exit")),
        .stop_signal = (int)json_integer_value(json_object_get(given, "stop-signal")),
        .stop_limit_ns = json_integer_value(json_object_get(given, "stop-limit")) * MILLISECOND,
        .has_client = terms.client != NULL};
    const char *const name = sigabbrev_np(shared->stop_signal);
    if (name != NULL) {
        PUT_TEXT(shared->stop_name, "SIG%s", name);
    } else {
        PUT_TEXT(shared->stop_name, "signal %d", shared->stop_signal);
    }
}
