#include "harness/rules/io/fixture/line.h"

#include <unistd.h>

/* An event loop on the scenario's thread, and another thread that has news for it. */
typedef struct loop {
    void *selector;
    int silent[2];
    int rounds;
    bool closes, waits_for_block;
    lc_counter posted;
} loop;

static void post_news(void *argument) {
    loop *events = argument;
    for (int round = 1; round <= events->rounds; round++) {
        if (events->waits_for_block) {
            lc_settle();
        }
        const bool closes = events->closes && round == events->rounds;
        lc_note(closes ? "the selector is closed" : "the selector is woken");
        lc_add(&events->posted, 1);
        (closes ? io_adapter()->close_selector : io_adapter()->wakeup)(events->selector);
    }
}

static void call_create(void *argument) {
    loop *events = argument;
    events->selector = io_adapter()->create_selector(events->silent[0]);
}

static void call_select(void *selector) { io_adapter()->select(selector); }

static void serve(loop *events) {
    lc_actor *poster = lc_spawn("waker", post_news, events);
    lc_expect(events->closes ? "wakeup and close end a select, also one not yet begun"
                             : "wakeup ends a select, also one not yet begun");
    while (lc_count(&events->posted) < events->rounds) {
        lc_step();
        lc_try(call_select, events->selector);
    }
    lc_join(poster);
    lc_expect("a select on a closed selector returns");
    for (int later = 0; events->closes && later < 2; later++) {
        lc_try(call_select, events->selector);
    }
    lc_expect(NULL);
    lc_exercised();
}

static void run_loop(bool closes) {
    loop *events = lc_new(sizeof *events);
    events->rounds = (int)lc_shape("rounds", 1, 3);
    events->waits_for_block = lc_variant("wakeup", "at any time|once it blocks") == 1;
    events->closes = closes;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, events->silent) != 0) {
        lc_not_applicable("this system gives no AF_UNIX sockets");
        return;
    }
    lc_try(call_create, events);
    if (events->selector == NULL) {
        lc_not_applicable("create_selector always failed");
    } else {
        serve(events);
        lc_aside(true);
        io_adapter()->destroy_selector(events->selector);
    }
    close(events->silent[0]);
    close(events->silent[1]);
}

static void woken(void) { run_loop(false); }
static void closed(void) { run_loop(true); }

LC_RULE(.id = "io.selector-wakes", .level = LC_PROMISED,
        .statement = "Wakeup or close ends a select, also one that has not yet begun.",
        .source = "JCiP 7.1.6",
        .reason =
            "An event loop checks for news and then selects. A wakeup that is lost in between "
            "leaves it asleep with work or a stop pending.",
        .mend = "Always write to an eventfd or pipe that the select watches, and drain it only "
                "after the select has returned.",
        .needs = {.operations = "select"},
        .scenarios = {{.name = "wakeup", .run = woken, .faults = "no-descriptor"},
                      {.name = "close", .run = closed, .needs = {.operations = "close_selector"}},
                      {.name = "no-memory",
                       .run = woken,
                       .needs = {.promises = LC_REPORTS_SHORTAGE},
                       .faults = "no-memory",
                       .effort = 10}});
