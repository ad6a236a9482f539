#include "harness/worker/programs/client.h"

#include "harness/sched/real.h"
#include "harness/worker/programs/client_watch.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <errno.h>
#include <linux/futex.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* A client that spins for an answer would never give its turn back. */
#define LONGEST_TURN SECOND
#define LONGEST_DOZE (50 * MILLISECOND)
#define LONGEST_FAREWELL (200 * MILLISECOND)
#define SHORTEST_PAUSE (20 * MICROSECOND)

static pid_t keeper;
static pid_t shell;

command client_command(void) { return (command){.option = "client", .text = terms.client}; }

static client_link *line(void) { return &session.shared->sched.sweep.run.client; }

/* What it left in the background counts too, and comes to the keeper. */
static bool has_ended(void) {
    for (;;) {
        int status = 0;
        const pid_t ended = waitpid(-1, &status, WNOHANG);
        if (ended <= 0) {
            return ended < 0;
        }
        line()->status = ended == shell ? status : line()->status;
    }
}

static int64_t since(int64_t began) { return raw_clock(CLOCK_MONOTONIC) - began; }

/* One look could miss a thread that another woke behind it, so two in a row must agree. */
static client_view await_rest(int order, int64_t most_ns) {
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    client_view before = {.is_running = true};
    for (;;) {
        client_view now = client_look();
        now.is_running = now.is_running || before.is_running || now.activity != before.activity;
        if (!now.is_running || since(began) > most_ns || line()->order != order) {
            return now;
        }
        before = client_look();
        if (before.is_running) {
            raw_sleep(SHORTEST_PAUSE + since(began) / 8);
        }
    }
}

static client_view doze(client_view rested, int order) {
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    while (since(began) < LONGEST_DOZE && line()->order == order && !has_ended() &&
           client_look().activity == rested.activity) {
        raw_sleep(MILLISECOND);
    }
    return await_rest(order, LONGEST_TURN);
}

static void give_turn(int order) {
    if (shell == 0) {
        const command client = client_command();
        shell = command_start(&client);
    } else {
        client_release();
    }
    client_view view = await_rest(order, LONGEST_TURN);
    if (order == CLIENT_AWAKEN && !view.is_running && !client_woke_meanwhile()) {
        view = doze(view, order);
    }
    client_link *const link = line();
    link->is_busy = view.is_running;
    client_note_waits(&link->sleep_left_ns, &link->timeout_left_ns);
    client_hold();
    await_rest(order, LONGEST_DOZE);
    link->has_ended = has_ended();
}

static _Noreturn void keep(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_TIMERSLACK, 1000);
    atomic_int *const word = &line()->order;
    for (int order = *word; order != CLIENT_FINISH; order = *word) {
        if (order == CLIENT_IS_HELD) {
            KERNEL(futex, word, FUTEX_WAIT, order);
            continue;
        }
        give_turn(order);
        atomic_compare_exchange_strong(word, &order, CLIENT_IS_HELD);
        KERNEL(futex, word, FUTEX_WAKE, INT32_MAX);
    }
    client_release();
    await_rest(CLIENT_FINISH, LONGEST_FAREWELL);
    _exit(0);
}

void client_prepare(void) {
    keeper = terms.client != NULL ? fork() : -1;
    if (keeper == 0) {
        keep();
    }
    if (keeper < 0 && terms.client != NULL) {
        answer_at_once(failure_answer("cannot start the --client command: %s", strerror(errno)));
    }
}

void client_finish(void) {
    if (keeper > 0) {
        line()->order = CLIENT_FINISH;
        KERNEL(futex, &line()->order, FUTEX_WAKE, INT32_MAX);
        waitpid(keeper, NULL, 0);
        keeper = 0;
    }
}
