#include "harness/runner/jobs/worker.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/janitor.h"
#include "harness/runner/common/message.h"
#include "harness/runner/jobs/suppressions.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { QUOTED_ERRORS = 400 };
/* For what a worker does between runs, such as starting valgrind or reading debug information. */
enum { BETWEEN_RUNS_MS = 30000 };

const char *text_field(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static json_t *text_value(const char *text) {
    json_t *value = json_string(text);
    if (value == NULL) {
        die(STATUS_BAD_INPUT, "'%s' is not valid UTF-8. Rename it.", text);
    }
    return value;
}

void request_set_text(json_t *request, const char *key, const char *text) {
    json_object_set_new(request, key, text_value(text));
}

void request_set_list(json_t *request, const char *key, const words *list) {
    json_t *array = json_array();
    for (size_t i = 0; i < list->count; i++) {
        json_array_append_new(array, text_value(list->items[i]));
    }
    json_object_set_new(request, key, array);
}

json_t *worker_request(const char *operation, const target *subject, const lane *used,
                       const settings *chosen) {
    json_t *request = json_pack("{s:s, s:s}", "op", operation, "lane", used->name);
    if (subject->form == FORM_PROGRAM) {
        request_set_list(request, "program", &subject->files);
        request_set_terms(request, &chosen->program);
    } else {
        request_set_text(request, "library", subject->libraries[used - lanes]);
    }
    if (chosen->suppressions.count > 0) {
        json_object_set_new(request, "suppressions", suppressions_for(&chosen->suppressions, used));
    }
    if (chosen->scenarios.count > 0) {
        request_set_list(request, "scenarios", &chosen->scenarios);
    }
    if (chosen->skipped_scenarios.count > 0) {
        request_set_list(request, "skip_scenarios", &chosen->skipped_scenarios);
    }
    json_object_set_new(request, "memory_mib", json_integer((json_int_t)chosen->memory_mib));
    json_object_set_new(request, "run_limit_ms", json_integer((json_int_t)chosen->run_limit_ms));
    char *scratch = scratch_path("");
    if (mkdir(scratch, S_IRWXU) != 0) {
        die(STATUS_NO_VERDICT, "cannot make %s: %s. Free some space, or set TMPDIR.", scratch,
            strerror(errno));
    }
    request_set_text(request, "scratch", scratch);
    free(scratch);
    return request;
}

void request_free(json_t *request) {
    const char *scratch = text_field(request, "scratch");
    if (scratch != NULL) {
        remove_tree(scratch);
    }
    json_decref(request);
}

void worker_prepare(const json_t *request, process *worker) {
    /* The plain worker starts a race lane's own. */
    words_take(&worker->arguments, lane_worker_path(&lanes[0]));
    worker->input = json_dumps(request, JSON_COMPACT);
    worker->fixed_addresses = true;
    worker->limits.silence_ms =
        BETWEEN_RUNS_MS + (uint64_t)json_integer_value(json_object_get(request, "run_limit_ms"));
    say(INTERNALS, "%s <<< %s", worker->arguments.items[0], worker->input);
}

/* Adds the end of what the worker wrote to standard error, which is where the cause will be. */
static char *with_last_words(const char *problem, const char *errors) {
    size_t length = strlen(errors);
    while (length > 0 && errors[length - 1] == '\n') {
        length--;
    }
    const size_t skipped = length > QUOTED_ERRORS ? length - QUOTED_ERRORS : 0;
    return xasprintf("lastcall's worker %s%s%.*s", problem, length > 0 ? ": " : "",
                     (int)(length - skipped), errors + skipped);
}

answer worker_answer(const process *worker) {
    answer given = {0};
    json_t *body = json_loadb(worker->output, worker->output_size, 0, NULL);
    const char *error = text_field(body, "error");
    if (error != NULL) {
        given.error = xstrdup(error);
        given.bad_input = json_is_true(json_object_get(body, "bad_input"));
    } else if (!process_succeeded(worker) && worker->cut == CUT_LATE) {
        given.error = xstrdup("--time ran out before this check ended. Give it more.");
    } else if (!process_succeeded(worker)) {
        char *ending = process_ending(worker);
        if (worker->cut == CUT_SILENT) {
            text_replace(&ending, xasprintf("%s (a higher --run-limit waits longer)", ending));
        }
        given.error = with_last_words(ending, worker->errors);
        free(ending);
    } else if (!json_is_object(body)) {
        given.error = with_last_words("gave no readable answer", worker->errors);
    } else {
        given.body = json_incref(body);
        tell_of_shared_files(body);
    }
    json_decref(body);
    if (worker->errors[0] != '\0') {
        say(VERBOSE, "the worker said:\n%s", worker->errors);
    }
    return given;
}

answer worker_run(json_t *request) {
    process worker = {0};
    worker_prepare(request, &worker);
    process_run(&worker);
    const answer given = worker_answer(&worker);
    process_free(&worker);
    request_free(request);
    return given;
}

json_t *worker_ask(const lane *used, json_t *request) {
    lane_require(used);
    const answer given = worker_run(request);
    if (given.error != NULL) {
        die(given.bad_input ? STATUS_BAD_INPUT : STATUS_NO_VERDICT, "%s", given.error);
    }
    return given.body;
}

void answer_free(answer *doomed) {
    json_decref(doomed->body);
    free(doomed->error);
    *doomed = (answer){0};
}
