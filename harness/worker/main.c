/* lastcall-worker: answers one request. */
#include "base/memory.h"
#include "harness/worker/programs/stage.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ANSWER_DESCRIPTOR = 690 };

static const struct {
    const char *op;
    json_t *(*answer)(const json_t *request);
} operations[] = {
    {"catalogue", answer_catalogue}, {"describe", answer_describe}, {"check", answer_check},
    {"decode", answer_decode},       {"replay", answer_replay},
};

const char *text_in(const json_t *object, const char *key) {
    const char *const text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

PRINTF_LIKE(2, 0)
static json_t *error_answer(bool is_bad_input, const char *format, va_list arguments) {
    char text[2 * REASON_SIZE];
    vsnprintf(text, sizeof text, format, arguments);
    return json_pack("{s:o, s:b}", "error", json_text(text), "bad_input", is_bad_input);
}

json_t *bad_input(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    json_t *const answer = error_answer(true, format, arguments);
    va_end(arguments);
    return answer;
}

json_t *failure_answer(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    json_t *const answer = error_answer(false, format, arguments);
    va_end(arguments);
    return answer;
}

static FILE *answers;

void answer_at_once(json_t *answer) {
    stage_close(answer);
    char *const text = json_dumps(answer, JSON_COMPACT);
    const bool is_written =
        answers != NULL && text != NULL && fputs(text, answers) >= 0 && fclose(answers) == 0;
    /* The target's exit handlers have no business here. */
    _exit(is_written ? 0 : 3);
}

static char **argument_vector(const json_t *words) {
    char **const vector = xcalloc(json_array_size(words) + 1, sizeof *vector);
    for (size_t i = 0; i < json_array_size(words); i++) {
        vector[i] = xstrdup(json_string_value(json_array_get(words, i)));
    }
    return vector;
}

static void for_each_text(const json_t *request, const char *key, void (*take)(const char *text)) {
    const json_t *const texts = json_object_get(request, key);
    for (size_t i = 0; i < json_array_size(texts); i++) {
        take(json_string_value(json_array_get(texts, i)));
    }
}

json_t *open_target(const json_t *request, bool trusts_loading) {
    current_lane = lane_named(text_in(request, "lane"));
    if (current_lane == NULL) {
        return bad_input("there is no lane '%s'", text_in(request, "lane"));
    }
    const json_t *const faults = json_object_get(request, "faults");
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const char *const name = json_string_value(json_array_get(faults, i));
        if (!select_fault(name)) {
            return bad_input("the fault '%s' is unknown, too long or one too many", name);
        }
    }
    for_each_text(request, "scenarios", select_scenarios);
    for_each_text(request, "skip_scenarios", skip_scenarios);
    const char *const problem = add_suppressions(json_object_get(request, "suppressions"), NULL);
    if (problem != NULL) {
        return bad_input("%s", problem);
    }
    const json_t *const core = json_object_get(request, "core");
    session.core = core != NULL ? (int)json_integer_value(core) : -1;
    session.memory_mib = json_integer_value(json_object_get(request, "memory_mib"));
    session.run_limit_ms = json_integer_value(json_object_get(request, "run_limit_ms"));
    session_open();
    const json_t *const program = json_object_get(request, "program");
    if (program != NULL) {
        session.program = argument_vector(program);
        terms_read(request);
        return NULL;
    }
    session.library = text_in(request, "library");
    if (chdir(text_in(request, "scratch")) != 0) {
        return json_pack("{s:s}", "error", "the worker cannot enter its scratch folder");
    }
    const char *const error = session_load(trusts_loading);
    return error != NULL ? bad_input("%s", error) : NULL;
}

static json_t *answer(const json_t *request) {
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (strcmp(operations[i].op, text_in(request, "op")) == 0) {
            return operations[i].answer(request);
        }
    }
    return json_pack("{s:s}", "error", "the worker does not know this request");
}

int main(int argc, char **argv) {
    const json_t *const request =
        argc > 1 ? json_load_file(argv[1], 0, NULL) : json_loadf(stdin, 0, NULL);
    if (request == NULL) {
        fputs("lastcall-worker is lastcall's own helper. Run lastcall instead.\n", stderr);
        return 2;
    }
    if (argc > 2) {
        unlink(argv[1]);
    }
    enter_lane(request);
    /* A target may print while it loads, and that must not end up in the answer. */
    int kept = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, ANSWER_DESCRIPTOR);
    kept = kept >= 0 ? kept : fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (!json_is_true(json_object_get(request, "debug"))) {
        const int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        close(nowhere);
    }
    answers = fdopen(kept, "w");
    answer_at_once(answer(request));
}
