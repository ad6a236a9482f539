#include "harness/rules/token/fixture/model.h"

static void generated(void) { token_check_history("add_callback remove_callback"); }

LC_RULE(.id = "token.stop-callbacks", .level = LC_PROMISED,
        .statement =
            "A callback runs once when its token is cancelled, or at once if it is, and never "
            "after its removal. As promised, removal waits for it, and it may remove itself.",
        .source = "JCiP 7.1.7",
        .reason = "A callback that is added just as the cancel comes is lost, and its wait with "
                  "it. One that outlives its removal uses what its owner has freed.",
        .mend = "Test the flag and link the callback under one lock. Run callbacks outside it, "
                "noting which one runs and on what thread, and let removal wait on that.",
        .needs = {.operations = "add_callback", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {LC_GENERATED(generated, .effort = 150),
                      {"beside-another", token_remove_beside_another,
                       .needs = {.operations = "create_child",
                                 .promises = LC_TOKEN_REMOVAL_WAITS,
                                 .no_limits = LC_ONE_PER_PROCESS,
                                 .control = true},
                       .effort = 5}});
