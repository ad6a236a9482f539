#include "harness/worker/programs/checks.h"

#include "harness/rules/catalogue.h"
#include "harness/worker/defects/ledger.h"
#include "harness/worker/defects/place.h"
#include "harness/worker/processes.h"
#include "harness/worker/programs/command.h"
#include "harness/worker/programs/comparison.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/session.h"

#include <string.h>
#include <sys/wait.h>

enum { KILLED = 128 };

static unsigned checks_made;
static unsigned checks_always_made;

void fail_check(const char *expected, const char *happened) {
    put_stop(STOP_RULE, expected, "%s", happened);
    PUT_TEXT(session.shared->sched.stop.rule, "%s", CHECK_RULE);
}

static void add_to_output(const command *check) {
    const char *const printed = command_output(check);
    if (printed[0] == '\0') {
        return;
    }
    char text[sizeof session.output];
    const size_t length = strlen(session.output);
    const size_t room = OUTPUT_KEPT / 2;
    PUT_TEXT(text, "%s%s--%s: %s\n", session.output + (length > room ? length - room : 0),
             length > 0 && session.output[length - 1] != '\n' ? "\n" : "", check->option, printed);
    memcpy(session.output, text, sizeof text);
}

static bool is_undecided(void) {
    return session.shared->sched.stop.kind == STOP_NONE && !session.was_cut;
}

static void run_check(const char *option, const char *text, int program_status, unsigned *count) {
    if (text == NULL || !is_undecided()) {
        return;
    }
    place_text variable;
    PUT_TEXT(variable.text, "LASTCALL_STATUS=%d",
             WIFEXITED(program_status) ? WEXITSTATUS(program_status)
                                       : KILLED + WTERMSIG(program_status));
    const command check = {option, text, variable.text};
    int status = 0;
    const bool is_in_time = command_run(&check, &status);
    end_children();
    if (!is_in_time) {
        if (!session.was_cut) {
            put_stop(STOP_LOST_CONTROL, "a check ends within the limit of a run",
                     "--%s was still going after %g s. Mend it, or raise --run-limit", option,
                     (double)session.run_limit_ms / 1000);
        }
        return;
    }
    ++*count;
    if (is_unrunnable(status) && *count == 1) {
        refuse_command(&check, status);
    }
    if (status != 0) {
        place_text expected;
        place_text program;
        place_text happened;
        PUT_TEXT(expected.text, "what the program leaves passes --%s", option);
        PUT_TEXT(program.text, "%s", ending_in_words(program_status));
        PUT_TEXT(happened.text, "the program %s, and then the check %s", program.text,
                 ending_in_words(status));
        fail_check(expected.text, happened.text);
        add_to_output(&check);
    }
}

void run_checks(int status, int printed) {
    if (status == 0 && terms.compares_output) {
        compare_output(printed); /* first, since a check may change the folder */
    }
    if (!is_taking_reference()) {
        run_check("check", status == 0 ? terms.check : NULL, status, &checks_made);
        run_check("check-always", terms.check_always, status, &checks_always_made);
    }
}

json_t *result_of_checks(void) {
    const lc_rule *const rule = rule_named(CHECK_RULE);
    if (terms.check == NULL && terms.check_always == NULL && !terms.compares_output) {
        return new_result(rule, "skip", "it needs --check, --check-always or --same-output");
    }
    if (session.shared->plan.finished_runs == 0) {
        return NULL;
    }
    if (obstacle_to_comparison() != NULL) {
        return new_result(rule, "inconclusive", obstacle_to_comparison());
    }
    if ((terms.check != NULL && checks_made == 0) ||
        (terms.compares_output && comparisons_made() == 0)) {
        return new_result(rule, session.shared->plan.failed_runs > 0 ? "skip" : "inconclusive",
                          "no run exited with status 0, so none was checked. For a program that "
                          "ends in another way, give --check-always");
    }
    return with_counts(new_result(rule, "pass", "held in every run that was checked"));
}
