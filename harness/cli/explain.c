#include "harness/cli/command.h"
#include "harness/cli/rule_text.h"
#include "harness/runner/jobs/catalogue.h"

static exit_status explain(invocation *given) {
    if (given->operands.count == 0) {
        die_of_usage(&explain_command, "name a rule; 'lastcall list rules' shows them");
    }
    const catalogue *known = the_catalogue();
    for (size_t i = 0; i < given->operands.count; i++) {
        const char *name = given->operands.items[i];
        if (words_contain(&known->faults.names, name)) {
            die(STATUS_BAD_INPUT, "%s is a fault, not a rule. See: lastcall list faults %s", name,
                name);
        }
    }
    words ids = rules_select(&given->operands);
    for (size_t i = 0, printed = 0; i < known->rules.names.count; i++) {
        if (words_contain(&ids, known->rules.names.items[i])) {
            fputs(printed++ > 0 ? "\n" : "", stdout);
            print_rule(json_array_get(known->rules.entries, i));
        }
    }
    words_free(&ids);
    return STATUS_CLEAR;
}

const command explain_command = {
    .name = "explain",
    .summary = "say what a rule demands, why, and how to mend a breach",
    .usage = "RULE...",
    .about = "Prints a rule's statement, source, reason and usual mend, and the broken targets\n"
             "that it catches. RULE may be a quoted glob.\n\n"
             "  lastcall explain pool.destroy-is-final\n",
    .run = explain,
};
