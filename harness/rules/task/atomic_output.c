#include "harness/rules/task/fixture/folder.h"
#include "harness/rules/task/fixture/trial.h"

/* One run of the task in an empty folder, and what it left there. */
typedef struct attempt {
    trial_outcome outcome;
    contents before, after;
    const listing *prepared, *left;
} attempt;

static attempt try_writing(trial_plan plan, bool replaces) {
    attempt made = {0};
    folder_empty();
    if (replaces) {
        output_write("the old contents\n");
    }
    trial *run = trial_prepare();
    trial_await_commit(run);
    made.before = output_read();
    made.prepared = folder_list();
    made.outcome = trial_run(run, plan, false);
    made.after = output_read();
    trial_destroy(run);
    made.left = folder_list();
    return made;
}

static bool is_new(contents found, const attempt *rehearsal) {
    if (task_adapter()->is_whole == NULL) {
        return contents_equal(found, rehearsal->after);
    }
    return found.bytes != NULL && task_adapter()->is_whole(found.bytes, found.size);
}

/* Whether a later rehearsal writes the same. A time stamp, say, would differ. */
static bool output_repeats(const attempt *rehearsal, bool replaces) {
    lc_sleep(lc_controlled() ? lc_long_time() + LC_SECONDS + LC_MS : LC_SECONDS);
    return contents_equal(try_writing(REHEARSE, replaces).after, rehearsal->after);
}

static _Noreturn void fail_on_contents(const attempt *made, const attempt *rehearsal) {
    static const char whole[] = "the output is the old file or the whole new one";
    const char *ending = trial_ending(made->outcome.result);
    if (made->outcome.result == LC_TASK_DONE && contents_equal(made->after, made->before)) {
        lc_fail("success means that the output was written", "the task %s and left it as it was",
                ending);
    }
    LC_CHECK(made->after.bytes != NULL, whole, "the task %s and the file is gone", ending);
    lc_fail(whole, "the task %s and left %zu bytes that are neither; a whole output has %zu",
            ending, made->after.size, rehearsal->after.size);
}

static void check_no_temporary(const attempt *made, const attempt *rehearsal) {
    for (const listing *entry = made->left; entry != NULL; entry = entry->next) {
        /* The name is left out, as it often holds a random part that no replay would repeat. */
        LC_CHECK(listing_has(made->prepared, entry->name) ||
                     listing_has(rehearsal->left, entry->name),
                 "no temporary file stays behind",
                 "the task %s and left a file beside the output that an undisturbed run does not",
                 trial_ending(made->outcome.result));
    }
}

static void write_output(trial_plan plan) {
    const bool replaces = lc_variant("output", "replaced|new") == 0;
    const attempt rehearsal = try_writing(REHEARSE, replaces);
    if (rehearsal.outcome.asked || rehearsal.outcome.result != LC_TASK_DONE ||
        contents_equal(rehearsal.after, rehearsal.before)) {
        lc_not_applicable("left alone, the task must soon return LC_TASK_DONE, having written "
                          "lc_task_output(); give it a small input");
        return;
    }
    const attempt made = try_writing(plan, replaces);
    /* With the request left set, its caller can tell that success may be hollow. */
    const bool claims_success = made.outcome.result == LC_TASK_DONE &&
                                !made.outcome.request_stands && !made.outcome.may_be_kept;
    const bool is_old = contents_equal(made.after, made.before);
    if (is_old ? claims_success : !is_new(made.after, &rehearsal)) {
        if (!is_old && task_adapter()->is_whole == NULL && !output_repeats(&rehearsal, replaces)) {
            lc_not_applicable("the output differs from run to run, so the adapter needs is_whole");
            return;
        }
        fail_on_contents(&made, &rehearsal);
    }
    check_no_temporary(&made, &rehearsal);
    if (made.outcome.asked || lc_fault_count(NULL) > 0) {
        lc_exercised();
    }
}

static void at_each_check(void) { write_output(CANCEL_AT_A_CHECK); }
static void at_each_step(void) { write_output(CANCEL_ANYWHERE); }
static void left_alone(void) { write_output(LEAVE_ALONE); }

LC_RULE(.id = "task.atomic-output", .level = LC_PROMISED,
        .statement = "Under a cancel or a full disk the output is the old file or the new, no "
                     "temporary file stays, and success means written.",
        .source = "Ops",
        .reason = "A truncated file looks like a whole one to its next reader, and the old "
                  "contents are gone.",
        .mend = "Write to a temporary file in the same folder. Check every write, flush, fsync and "
                "close, then rename it. Remove it on every other path.",
        .needs = {.promises = LC_ATOMIC_OUTPUT},
        .scenarios = {SWEEPS(at_each_check, at_each_step),
                      {.name = "failing-disk",
                       .run = left_alone,
                       .faults = "disk-full io-error no-descriptor",
                       .needs_fault = true,
                       .effort = 50},
                      {.name = "no-memory",
                       .run = left_alone,
                       .needs = {.promises = LC_REPORTS_SHORTAGE},
                       .faults = "no-memory no-thread",
                       .needs_fault = true,
                       .effort = 10}});
