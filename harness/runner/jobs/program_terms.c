#include "harness/runner/jobs/program_terms.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"
#include "harness/runner/jobs/worker.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { NAMES_TOLD = 4 };

/* By the name of its option, which is also its name in a request. */
static const struct {
    const char *name;
    size_t offset;
} texts[] = {{"setup", offsetof(program_terms, setup)},
             {"check", offsetof(program_terms, check)},
             {"check-always", offsetof(program_terms, check_always)},
             {"client", offsetof(program_terms, client)},
             {"stdin", offsetof(program_terms, input)},
             {"stdout", offsetof(program_terms, output)}},
  flags[] = {{"same-output", offsetof(program_terms, same_output)},
             {"strict-exit", offsetof(program_terms, strict_exit)},
             {"in-place", offsetof(program_terms, in_place)}};

static const char *text_at(const program_terms *terms, size_t index) {
    return *(const char *const *)((const char *)terms + texts[index].offset);
}

static bool flag_at(const program_terms *terms, size_t index) {
    return *(const bool *)((const char *)terms + flags[index].offset);
}

static uint64_t stop_limit_of(const program_terms *terms) {
    return terms->stop_limit_ms > 0 ? terms->stop_limit_ms : DEFAULT_STOP_LIMIT_MS;
}

void request_set_terms(json_t *request, const program_terms *terms) {
    json_t *given = json_pack("{s:i, s:I}", "stop-signal", terms->stop_signal, "stop-limit",
                              (json_int_t)stop_limit_of(terms));
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (text_at(terms, i) != NULL) {
            request_set_text(given, texts[i].name, text_at(terms, i));
        }
    }
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        json_object_set_new(given, flags[i].name, json_boolean(flag_at(terms, i)));
    }
    json_object_set_new(request, "terms", given);
}

static void add_option(words *options, const char *name, const char *value) {
    if (starts_with(value, "--")) {
        words_take(options, xasprintf("--%s=%s", name, value));
    } else {
        words_take(options, xasprintf("--%s", name));
        words_add(options, value);
    }
}

static void add_stop_options(words *options, const program_terms *terms) {
    const char *name = sigabbrev_np(terms->stop_signal);
    words_add(options, "--stop-signal");
    words_take(options, name != NULL ? xstrdup(name) : xasprintf("%d", terms->stop_signal));
    if (stop_limit_of(terms) != DEFAULT_STOP_LIMIT_MS) {
        words_add(options, "--stop-limit");
        words_take(options, xasprintf("%" PRIu64 "ms", terms->stop_limit_ms));
    }
}

void add_terms_as_options(words *options, const program_terms *terms) {
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (text_at(terms, i) != NULL) {
            add_option(options, texts[i].name, text_at(terms, i));
        }
    }
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (flag_at(terms, i)) {
            words_take(options, xasprintf("--%s", flags[i].name));
        }
    }
    if (terms->stop_signal != 0) {
        add_stop_options(options, terms);
    }
}

/* Commands may use any file of the folder, and faults strike the files that it has. */
void add_terms_for_replay(words *options, const program_terms *terms) {
    const size_t before = options->count;
    add_terms_as_options(options, terms);
    if (options->count > before || terms->named_faults != NULL) {
        words_add(options, "--directory");
        words_take(options, absolute_path("."));
    }
}

void tell_of_shared_files(const json_t *body) {
    static bool is_told;
    const json_t *names = json_object_get(body, "not_copied");
    if (is_told || json_array_size(names) == 0) {
        return;
    }
    is_told = true;
    words first = {0};
    for (size_t i = 0; i < json_array_size(names) && i < NAMES_TOLD; i++) {
        words_add(&first, or_empty(json_string_value(json_array_get(names, i))));
    }
    char *list = words_join(&first, ", ");
    say(NORMAL,
        "this folder is too large to copy whole, so a run that changes these changes your own: "
        "%s%s. To avoid that, start in a smaller folder.",
        list, json_array_size(names) > NAMES_TOLD ? " and more" : "");
    free(list);
    words_free(&first);
}

static bool has_fired(const result *results, size_t count, const char *glob) {
    for (const result *each = results; each < results + count; each++) {
        for (size_t i = 0; i < each->faults_count; i++) {
            const fault_use *use = &each->faults[i];
            if (use->fired > 0 &&
                (same_text(use->name, glob) || fnmatch(glob, or_empty(use->name), 0) == 0)) {
                return true;
            }
        }
    }
    return false;
}

static const char *hint_for(const char *glob, const char *lane_name) {
    if (strcmp(glob, "disk-full") == 0 || strcmp(glob, "short-write") == 0) {
        return "The program wrote to no file; if it prints its result, give --stdout FILE";
    }
    const bool needs_control = strcmp(glob, "early-timeout") == 0 ||
                               strcmp(glob, "clock-jump") == 0 || strcmp(glob, "stop-signal") == 0;
    if (needs_control && (same_text(lane_name, "native") || same_text(lane_name, "helgrind"))) {
        return "It needs --lane sim";
    }
    return "No run made a call that it strikes. Give the program other work or more --schedules, "
           "or leave the fault out";
}

void demand_named_faults(result *results, size_t count, const program_terms *terms) {
    for (size_t i = 0; i < count; i++) {
        if (results[i].verdict == VERDICT_FAIL) {
            return; /* which may be why */
        }
    }
    for (size_t i = 0; terms->named_faults != NULL && i < terms->named_faults->count; i++) {
        const char *glob = terms->named_faults->items[i];
        if (has_fired(results, count, glob)) {
            continue;
        }
        for (result *each = results; each < results + count; each++) {
            if (each->verdict == VERDICT_PASS) {
                each->verdict = VERDICT_INCONCLUSIVE;
                text_replace(&each->message, xasprintf("the fault %s never fired. %s", glob,
                                                       hint_for(glob, each->lane)));
            }
        }
    }
}
