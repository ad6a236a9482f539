#include "harness/rules/common/history.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { TEXT_SIZE = 64, CALL_WIDTH = 34 };

PRINTF_LIKE(1, 0) static const char *kept(const char *format, va_list arguments) {
    char *const text = lc_new(TEXT_SIZE);
    vsnprintf(text, TEXT_SIZE, format, arguments);
    return text;
}

void history_say(history_call *call, const char *format, ...) {
    history *const run = call->run;
    if (lc_program_text() == NULL) {
        return;
    }
    if (call->text == NULL) {
        call->round = run->round;
        run->begun[run->begun_count++] = call;
    }
    va_list arguments;
    va_start(arguments, format);
    call->text = kept(format, arguments);
    va_end(arguments);
    history_print(run);
}

void history_answer(history_call *call, const char *format, ...) {
    if (lc_program_text() != NULL) {
        va_list arguments;
        va_start(arguments, format);
        call->answer = kept(format, arguments);
        va_end(arguments);
        history_print(call->run);
    }
}

const char *history_duration(int64_t duration_ns) {
    char *const text = lc_new(TEXT_SIZE / 2);
    const bool is_round = duration_ns >= 10 * LC_SECONDS || duration_ns % LC_SECONDS == 0;
    snprintf(text, TEXT_SIZE / 2, "%" PRId64 " %s", duration_ns / (is_round ? LC_SECONDS : LC_MS),
             is_round ? "s" : "ms");
    return text;
}

static int print_call(char *line, size_t size, const history_call *call) {
    if (call->client == HISTORY_CLIENTS) {
        return snprintf(line, size, "   %s\n", call->text);
    }
    const char *const answer = call->answer != NULL               ? call->answer
                               : call->stage == HISTORY_UNDER_WAY ? "has not returned"
                                                                  : "";
    return snprintf(line, size, "%c: %-*s%s%s\n", 'A' + call->client,
                    answer[0] != '\0' ? CALL_WIDTH : 0, call->text, answer[0] != '\0' ? " // " : "",
                    answer);
}

/* A hang ends the process at any time, so the text is kept whole at every event. */
void history_print(const history *run) {
    char *const text = lc_program_text();
    size_t used = 0;
    for (size_t i = 0; text != NULL && i < run->begun_count && used < LC_PROGRAM_SIZE; i++) {
        const history_call *const call = run->begun[i];
        if (i > 0 && call->round != run->begun[i - 1]->round) {
            used += (size_t)snprintf(text + used, LC_PROGRAM_SIZE - used, "   all threads rest\n");
        }
        if (used < LC_PROGRAM_SIZE) {
            used += (size_t)print_call(text + used, LC_PROGRAM_SIZE - used, call);
        }
    }
    if (used > 0 && used < LC_PROGRAM_SIZE) {
        text[used - 1] = '\0';
    }
}
