#include "harness/worker/defects/diagnosis.h"

#include "harness/worker/names.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const backtrace_frames no_stack;

const thread_snapshot *snapshot_of(unsigned id) {
    const run_stop *const stop = &session.shared->sched.stop;
    for (unsigned i = 0; i < stop->thread_count; i++) {
        if (stop->threads[i].id == id) {
            return &stop->threads[i];
        }
    }
    return NULL;
}

place_text without_numbers(const char *text) {
    place_text plain = {""};
    size_t length = 0;
    for (const char *at = text; *at != '\0' && length + 1 < sizeof plain.text; at++) {
        if (at[0] == ' ' && isdigit((unsigned char)at[1])) {
            at += strspn(at + 1, "0123456789");
        } else {
            plain.text[length++] = *at;
        }
    }
    return plain;
}

/* " in FUNCTION", or nothing. */
static place_text in_function(const json_t *at) {
    place_text words = {""};
    PUT_TEXT(words.text, "%s%s", at != NULL ? " in " : "", function_at(at));
    return words;
}

/* What a thread did, from "thread 3 unlocks ...". */
static place_text deed_in(const char *happened) {
    int deed = 0;
    sscanf(happened, "thread %*u %n", &deed);
    const char *const other = strstr(happened + deed, " thread ");
    if (other == NULL || !isdigit((unsigned char)other[strlen(" thread ")])) {
        return without_numbers(happened + deed);
    }
    place_text words;
    PUT_TEXT(words.text, "%.*s another%s", (int)(other - happened - deed), happened + deed,
             other + strlen(" thread"));
    return without_numbers(words.text);
}

/* An abort inside a catch block is not the exception's doing. */
static bool ends_in_terminate(const backtrace_frames *stack) {
    for (unsigned i = 0; i < stack->count; i++) {
        const loaded_module *const module = module_at((uintptr_t)stack->at[i] - 1);
        if (module != NULL && strstr(module->path, "c++") != NULL) {
            return true;
        }
        if (module != NULL && module->of_target) {
            break;
        }
    }
    return false;
}

static void diagnose_exception(const run_stop *stop, const backtrace_frames *stack,
                               diagnosis *found) {
    char *const type = short_type_name(stop->exception);
    json_t *const thrown_at = telling_frame(&stop->thrown_at);
    found->at = thrown_at != NULL ? thrown_at : telling_frame(stack);
    PUT_TEXT(found->key, "uncaught %s from %s", type, line_key(found->at).text);
    PUT_TEXT(found->summary, "A %s that is thrown%s ends the process", type,
             in_function(found->at).text);
    found->advice = "Catch it before it leaves a thread's body, a destructor or a noexcept "
                    "function. Unwinding must not destroy a std::thread that is still joinable.";
    found->is_uncaught = true;
    free(type);
}

static void diagnose_crash(const run_stop *stop, const backtrace_frames *stack, diagnosis *found) {
    if (stop->exception[0] != '\0' && ends_in_terminate(stack)) {
        diagnose_exception(stop, stack, found);
        return;
    }
    const bool is_deliberate =
        strstr(stop->happened, "SIGABRT") != NULL || strstr(stop->happened, "exit") != NULL;
    const bool is_of_thread = strncmp(stop->happened, "thread ", strlen("thread ")) == 0;
    found->at = is_deliberate ? telling_frame(stack) : first_frame(stack);
    if (found->at != NULL) {
        PUT_TEXT(found->key, "crash in %s", line_key(found->at).text);
    } else {
        PUT_TEXT(found->key, "crash: %s",
                 is_of_thread ? deed_in(stop->happened).text : stop->happened);
    }
    const bool is_it = strncmp(stop->happened, "it ", strlen("it ")) == 0;
    PUT_TEXT(found->summary, "%s %s%s", is_of_thread ? "A thread" : "The process",
             is_it ? stop->happened + strlen("it ") : deed_in(stop->happened).text,
             in_function(found->at).text);
    found->advice = is_deliberate ? "The code gave up by itself. Read its output and the condition "
                                    "at that line, then the switches that made it so."
                                  : "Follow the pointer at that line back: it is unset, or another "
                                    "thread changed it after it was tested.";
}

/* One teardown frees and destroys many things, and other threads may trip over any of them. */
static void diagnose_teardown(json_t *torn_at, json_t *used_at, diagnosis *found) {
    found->at = torn_at != NULL ? torn_at : used_at;
    found->also_what = "used here";
    found->also_at = torn_at != NULL ? used_at : NULL;
    PUT_TEXT(found->key, "%s %s", torn_at != NULL ? "torn down in" : "used late in",
             function_key(found->at).text);
    PUT_TEXT(found->summary,
             torn_at != NULL ? "What another thread still uses is freed or destroyed%s"
                             : "What has been freed or destroyed is used%s",
             in_function(found->at).text);
    found->advice = "Join the threads before freeing what they use, or count references and let "
                    "the last user free it.";
}

static void diagnose_own_late_use(json_t *freed_at, json_t *used_at, diagnosis *found) {
    found->at = used_at != NULL ? used_at : freed_at;
    found->also_what = "freed here";
    found->also_at = used_at != NULL ? freed_at : NULL;
    PUT_TEXT(found->key, "used after its free in %s", line_key(freed_at).text);
    PUT_TEXT(found->summary, "Memory is used again after it was freed%s",
             in_function(freed_at).text);
    found->advice = "Free it after its last use, once, and clear the pointers to it.";
}

static bool names_other_thread(const run_stop *stop) {
    const char *const mention = strstr(stop->happened + 1, " thread ");
    if (mention == NULL) {
        return false;
    }
    char *end = NULL;
    const char *const number = mention + strlen(" thread ");
    return strtoul(number, &end, 10) != stop->thread || end == number;
}

/* Returns whether one thread took from another what that was using. */
static bool diagnose_late_use(const run_stop *stop, const backtrace_frames *stack,
                              diagnosis *found) {
    json_t *const here = first_frame(stack);
    const bool is_at_the_free = strstr(stop->happened, " while thread ") != NULL;
    const bool is_own = strstr(stop->happened, "had freed") != NULL && stop->freed_at != NULL &&
                        strncmp(stop->happened, "thread ", strlen("thread ")) == 0 &&
                        !names_other_thread(stop);
    if (is_own) {
        diagnose_own_late_use(frame_of_site(stop->freed_at), here, found);
    } else {
        diagnose_teardown(is_at_the_free ? here : frame_of_site(stop->freed_at),
                          is_at_the_free ? NULL : here, found);
    }
    return !is_own;
}

static void diagnose_misuse(const char *deed, json_t *at, diagnosis *found) {
    found->at = at;
    PUT_TEXT(found->key, "misuse in %s", line_key(at).text);
    PUT_TEXT(found->summary, "A thread %s%s%s", deed, at != NULL ? "," : "", in_function(at).text);
    found->advice = strstr(deed, "destroy") != NULL
                        ? "Unlock it, and wake and await its waiters, before destroying it."
                    : strstr(deed, "unlock") != NULL
                        ? "Give each path one unlock for each lock, on the thread that locked."
                        : NULL;
}

static void diagnose_leak(const run_stop *stop, diagnosis *found) {
    found->at = frame_of_site(stop->allocated_at);
    const char *const what = stop->allocated_at != NULL                 ? "Memory"
                             : strstr(stop->happened, "thread") != NULL ? "A thread"
                                                                        : "A descriptor";
    PUT_TEXT(found->key, "leak: %s %s", what, function_key(found->at).text);
    PUT_TEXT(found->summary, "%s%s%s is left behind each time", what,
             found->at != NULL ? " that is allocated" : "", in_function(found->at).text);
}

static void ask_the_kind(lc_failure failure, diagnosis *found) {
    const lc_kind *const kind = current_target.kind;
    if (kind == NULL) {
        return;
    }
    failure.subject = session.shared->scenario.subject;
    const lc_symptom *symptom = kind->diagnose != NULL ? kind->diagnose(&failure) : NULL;
    for (const lc_symptom *each = kind->symptoms;
         symptom == NULL && each != NULL && each->name != NULL; each++) {
        symptom = lc_shows(each, &failure) ? each : NULL;
    }
    found->symptom = symptom;
    /* Lost memory is a mistake of its own, unless a fault brought the symptom about. */
    if (symptom == NULL || failure.form == LC_MEMORY_LEAKS) {
        return;
    }
    found->advice = symptom->advice;
    PUT_TEXT(found->key, "%s", symptom->name);
    if (failure.form != LC_THREADS_LEAK) {
        PUT_TEXT(found->summary, "%s", symptom->summary);
    }
}

diagnosis diagnose_stop(void) {
    const run_stop *const stop = &session.shared->sched.stop;
    diagnosis found = {.culprit = snapshot_of(stop->thread)};
    const backtrace_frames *const stack = found.culprit != NULL ? &found.culprit->stack : &no_stack;
    lc_failure failure = {.expected = stop->expected,
                          .target_threads = stop->target_threads,
                          .follows_misuse = stop->misuses.passed > 0};
    bool may_have_symptom = false;
    switch (stop->kind) {
    case STOP_RULE:
        PUT_TEXT(found.key, "check: %s", without_numbers(stop->expected).text);
        PUT_TEXT(found.summary, "Expected that %s, but %s", stop->expected, stop->happened);
        found.at = first_frame(stack);
        failure.form = LC_CHECK_FAILED;
        may_have_symptom = true;
        break;
    case STOP_HANG:
        failure.joins_target_thread =
            found.culprit != NULL && found.culprit->stance == STANCE_JOINS;
        diagnose_hang(&found);
        failure.form = found.is_at_lock ? LC_LOCKED_OUT : LC_HUNG;
        may_have_symptom = !found.is_at_lock ||
                           (found.culprit->of_target && found.culprit->stance == STANCE_WAITS &&
                            !found.culprit->is_in_scenario);
        break;
    case STOP_CRASH:
        diagnose_crash(stop, stack, &found);
        failure.form = LC_THREAD_DIED;
        may_have_symptom = found.culprit != NULL && found.culprit->of_target && !found.is_uncaught;
        break;
    case STOP_USE_AFTER_FREE:
        failure.form = LC_TORN_DOWN;
        may_have_symptom = diagnose_late_use(stop, stack, &found);
        break;
    case STOP_MISUSE:
        failure.form = LC_TORN_DOWN;
        may_have_symptom = strstr(stop->happened, " destroys ") != NULL && names_other_thread(stop);
        if (may_have_symptom) {
            diagnose_teardown(first_frame(stack), NULL, &found);
        } else {
            diagnose_misuse(deed_in(stop->happened).text, first_frame(stack), &found);
        }
        break;
    case STOP_LEAK:
        diagnose_leak(stop, &found);
        failure.form = stop->allocated_at != NULL ? LC_MEMORY_LEAKS : LC_THREADS_LEAK;
        may_have_symptom = strstr(stop->happened, "descriptor") == NULL;
        break;
    default:
        break;
    }
    if (may_have_symptom) {
        ask_the_kind(failure, &found);
    }
    diagnose_loss(&found);
    if (session.program != NULL) {
        diagnose_program(&found);
    }
    return found;
}

diagnosis diagnose_finding(const finding *seen) {
    diagnosis found = {0};
    json_t *const first = first_frame(&seen->sides[0].stack);
    json_t *const second = seen->side_count > 1 ? first_frame(&seen->sides[1].stack) : NULL;
    if (seen->kind == STOP_RACE || seen->kind == STOP_LOCK_ORDER) {
        diagnose_race(seen, &found);
    } else if (seen->kind != STOP_USE_AFTER_FREE) {
        diagnose_misuse("misuses a lock or a thread", first, &found);
    } else if (second != NULL && seen->sides[0].thread == seen->sides[1].thread) {
        diagnose_own_late_use(second, first, &found);
    } else {
        diagnose_teardown(second, first, &found);
        ask_the_kind((lc_failure){.form = LC_TORN_DOWN, .expected = ""}, &found);
    }
    return found;
}

static uint32_t hash_of_key(const char *key) { return (uint32_t)hash_text(0, key) >> 4 | 1; }

uint32_t symptom_hash(const lc_symptom *symptom) { return hash_of_key(symptom->name); }

uint32_t latest_symptom(void) {
    /* A detector tells of several at once, and findings.c knows which of those are new. */
    return session.shared->findings.count > 0 ? 0 : hash_of_key(diagnose_stop().key);
}
