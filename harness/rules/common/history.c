/* Plays a history. The scenario's thread hands the calls to clients, and never blocks in one. */
#include "harness/rules/common/history.h"

#include "harness/rules/common/history_draw.h"

/* Longer than a target polls or waits before it adds a worker, and shorter than lc_long_time. */
#define PATIENCE (200 * LC_SECONDS)
#define STAYS_BLOCKED "a call blocks for as long as its contract lets it"

/* What the scenario's own thread does, as a program shows it. */
static const history_operation aside = {0};

history *history_new(const history_model *model, void *state) {
    history *const run = lc_new(sizeof *run);
    run->model = model;
    run->state = state;
    return run;
}

int history_tick(history *run) { return ++run->clock; }

history_call *history_next_under_way(const history *run, const history_call *previous) {
    for (unsigned i = previous != NULL ? previous->client + 1 : 0; i < HISTORY_CLIENTS; i++) {
        history_call *const call = run->clients[i].current;
        if (call != NULL && call->stage == HISTORY_UNDER_WAY) {
            return call;
        }
    }
    return NULL;
}

unsigned history_under_way(const history *run, bool (*perform)(history_call *call)) {
    unsigned count = 0;
    FOR_EACH_CALL_UNDER_WAY(call, run) { count += call->operation->perform == perform; }
    return count;
}

/* ---- Clients ---- */

static bool is_allowed(history_call *call) {
    history *const run = call->run;
    const char *const name = call->operation->name;
    contract_answer answer = CONTRACT_ALLOWS;
    while (name != NULL && run->party != NULL && call->stage == HISTORY_POSTED &&
           (answer = contract_ask(run->party, name)) == CONTRACT_DELAYS) {
        lc_await_change(LC_FOREVER);
    }
    return answer == CONTRACT_ALLOWS && call->stage == HISTORY_POSTED;
}

static void make(history_call *call) {
    history *const run = call->run;
    if (!is_allowed(call)) {
        call->stage = HISTORY_SKIPPED;
        return;
    }
    /* A caller that is told of an earlier call's end would also see what that wrote. */
    lc_acquire(run);
    call->stage = HISTORY_UNDER_WAY;
    call->began_at = history_tick(run);
    call->began_ns = lc_now();
    const bool is_made = call->operation->perform(call);
    call->stage = is_made ? HISTORY_RETURNED : HISTORY_SKIPPED;
    const size_t place = (size_t)(call->operation - run->model->operations);
    run->has_met_focus |= is_made && !run->is_ending && place < run->model->operation_count &&
                          (run->focus == 0 || (run->focus >> place & 1) != 0);
    /* Whatever its result, the call may have used an interrupt up. */
    run->clients[call->client].has_interrupt &= !is_made;
    lc_stated_by("");
    lc_release(run);
    history_print(run);
}

static int serve(void *argument) {
    history_client *const self = argument;
    history *const run = self->run;
    self->thread = lc_thread_number();
    lc_add(&self->started, 1);
    for (history_call *next = run->calls;; next++) {
        lc_await(&self->posted, lc_count(&self->returns) + 1, NULL);
        if (run->is_over) {
            return 0;
        }
        while (next->client != self->number) {
            next++;
        }
        self->current = next;
        make(next);
        self->current = NULL;
        lc_add(&self->returns, 1);
    }
}

static void serve_as_actor(void *argument) { serve(argument); }

static history_client *start_client(history *run, unsigned number) {
    static const char *const names[HISTORY_CLIENTS] = {"A", "B", "C", "D", "E"};
    history_client *const client = &run->clients[number];
    if (client->run != NULL) {
        return client;
    }
    client->run = run;
    client->number = number;
    if (run->threads.start == NULL || number == HISTORY_OWNER || number == HISTORY_CLOSER) {
        client->actor = lc_spawn(names[number], serve_as_actor, client);
        return client;
    }
    lc_glue_begin();
    client->handle = caller_made(run->threads.start(serve, client), "start_thread");
    lc_glue_end();
    return client;
}

static void dismiss_clients(history *run) {
    run->is_over = true;
    for (history_client *each = run->clients; each < run->clients + HISTORY_CLIENTS; each++) {
        lc_add(&each->posted, 1);
    }
    for (history_client *each = run->clients; each < run->clients + HISTORY_CLIENTS; each++) {
        if (each->actor != NULL) {
            lc_join(each->actor);
        } else if (each->handle != NULL) {
            lc_expect("finish_thread returns once the body has");
            run->threads.finish(each->handle);
            lc_expect(NULL);
        }
    }
}

static history_call *new_call(history *run, unsigned client, const history_operation *operation) {
    if (run->count == HISTORY_MOST_CALLS) {
        lc_give_up("a history could not be wound up");
    }
    history_call *const call = &run->calls[run->count++];
    *call = (history_call){.run = run, .operation = operation, .client = client};
    return call;
}

void history_post(history *run, unsigned client, const history_operation *operation,
                  unsigned argument) {
    history_client *const chosen = start_client(run, client);
    new_call(run, client, operation)->argument =
        operation->arguments > 0 ? argument % operation->arguments : 0;
    lc_add(&chosen->posted, 1);
}

void history_post_last(history *run, const history_operation *operation, unsigned argument) {
    const bool is_owners = operation->name != NULL && contract_is_for_owner(operation->name);
    const bool is_owner_free = run->clients[HISTORY_OWNER].current == NULL;
    const unsigned client = is_owners || is_owner_free ? HISTORY_OWNER : HISTORY_CLOSER;
    if (run->clients[client].current != NULL) {
        lc_give_up(STAYS_BLOCKED);
    }
    history_post(run, client, operation, argument);
}

/* ---- Rests ---- */

typedef struct claim {
    history_debt debt;
    const history_call *call; /* that owes it, or NULL */
} claim;

/* The model's own comes first, since a call may only be waiting for that. */
static claim first_claim(history *run) {
    claim found = {run->model->debt != NULL ? run->model->debt(run) : (history_debt){0}, NULL};
    FOR_EACH_CALL_UNDER_WAY(call, run) {
        if (found.debt.expected == NULL && call->operation->debt != NULL) {
            found = (claim){call->operation->debt(call), call};
        }
    }
    return found;
}

static bool is_same_claim(const claim *one, const claim *other) {
    return one->call == other->call && one->debt.expected == other->debt.expected &&
           one->debt.subject == other->debt.subject;
}

static claim settle(history *run) {
    lc_settle();
    FOR_EACH_CALL_UNDER_WAY(call, run) { call->was_blocked = true; }
    return first_claim(run);
}

static void await_payment(const history *run, const claim *owed) {
    lc_stated_by(owed->debt.rule);
    lc_excused_by(owed->debt.excuse);
    lc_expect_of(owed->call != NULL ? run->clients[owed->call->client].thread : lc_thread_number(),
                 owed->debt.expected);
    lc_await_change(LC_FOREVER);
    lc_expect_of(0, NULL);
    lc_excused_by(NULL);
    lc_stated_by("");
}

/* Returns the claim that stands after this one. */
static claim collect(history *run, const claim *owed) {
    int64_t since = lc_now();
    bool may_be_waived = owed->debt.is_waived != NULL;
    claim next = *owed;
    while (is_same_claim(&next, owed)) {
        if (!may_be_waived) {
            await_payment(run, owed);
        } else if (!lc_await_change(PATIENCE / 2)) {
            may_be_waived = false;
            if (owed->debt.is_waived(run)) {
                return settle(run);
            }
            since = lc_now();
        }
        lc_excused_by(owed->debt.excuse);
        HISTORY_CHECK(lc_now() - since < PATIENCE || !lc_time_is_exact(), owed->debt.rule,
                      owed->debt.expected, "for minutes nothing happened, until a timeout ran out");
        lc_excused_by(NULL);
        next = settle(run);
    }
    return next;
}

static void come_to_rest(history *run) {
    for (claim owed = settle(run); owed.debt.expected != NULL;) {
        owed = collect(run, &owed);
    }
    if (run->model->at_rest != NULL) {
        run->model->at_rest(run);
        lc_stated_by("");
    }
    run->round++;
}

/* ---- Steps ---- */

static history_call *begin_aside(history *run) {
    history_call *const call = new_call(run, HISTORY_CLIENTS, &aside);
    call->stage = HISTORY_RETURNED;
    return call;
}

static void pass_time(history *run, unsigned choice) {
    const int64_t spells[SPELLS] = {lc_short_time(), LC_SECONDS, 30 * LC_SECONDS};
    history_say(begin_aside(run), "%s pass", history_duration(spells[choice % SPELLS]));
    lc_sleep(spells[choice % SPELLS]);
}

static void interrupt(history *run, unsigned choice) {
    history_client *const victim = start_client(run, 1 + choice % (HISTORY_CLOSER - 1));
    lc_await(&victim->started, 1, "a started thread runs its body");
    history_say(begin_aside(run), "interrupt(%c)", 'A' + victim->number);
    victim->was_interrupted = true;
    victim->has_interrupt = true;
    lc_expect("interrupt returns");
    run->threads.interrupt(victim->handle);
    lc_expect(NULL);
}

static bool is_stuck(const history_client *client) {
    const history_call *const call = client->current;
    return call != NULL &&
           (call->was_blocked || client->run->outruns_target || call->stage == HISTORY_POSTED);
}

/* A call that was drawn for a blocked thread goes to the next, so that few are wasted. */
static unsigned client_for(const history *run, const history_operation *operation, unsigned drawn) {
    const unsigned needed = operation->client != NULL ? operation->client(run) : HISTORY_CLIENTS;
    if (needed < HISTORY_CLIENTS) {
        return needed;
    }
    if (operation->name != NULL && contract_is_for_owner(operation->name)) {
        return HISTORY_OWNER;
    }
    for (unsigned i = 0; i < HISTORY_CLOSER; i++) {
        if (!is_stuck(&run->clients[(drawn + i) % HISTORY_CLOSER])) {
            return (drawn + i) % HISTORY_CLOSER;
        }
    }
    return operation->name == NULL ? HISTORY_CLOSER : HISTORY_CLIENTS;
}

static void take_step(history *run, history_step step) {
    const unsigned place = step.operation - (unsigned)FIRST_OPERATION;
    if (step.operation == STEP_PASS_TIME) {
        pass_time(run, step.argument);
    } else if (step.operation == STEP_INTERRUPT && run->threads.interrupt != NULL) {
        interrupt(run, step.argument);
    } else if (place < run->model->operation_count &&
               (history_offered(run->model) >> place & 1) != 0) {
        const history_operation *const operation = &run->model->operations[place];
        const unsigned client = client_for(run, operation, step.client);
        if (client < HISTORY_CLIENTS) {
            history_post(run, client, operation, step.argument);
        }
    }
}

/* Calls in a row that no worker gets between are common in programs, and rare in random runs. */
static void play_step(history *run, history_step step, unsigned sequel) {
    if (sequel == AFTER_CALL && !run->outruns_target) {
        history_say(begin_aside(run), "the target's threads fall behind");
        run->outruns_target = true;
        lc_hold_target_back(true);
    }
    take_step(run, step);
    if (run->outruns_target && sequel != AT_ONCE) {
        lc_settle();
    }
    if (sequel != AFTER_CALL) {
        run->outruns_target = false;
        lc_hold_target_back(false);
    }
    if (sequel == AFTER_REST) {
        come_to_rest(run);
    }
}

/* ---- The whole ---- */

static bool call_on_owner(history *run, bool (*perform)(history_call *call)) {
    history_operation *const operation = lc_new(sizeof *operation);
    operation->perform = perform;
    const history_call *const call = &run->calls[run->count];
    lc_counter *const returns = &run->clients[HISTORY_OWNER].returns;
    history_post(run, HISTORY_OWNER, operation, 0);
    while (call->stage == HISTORY_POSTED || call->stage == HISTORY_UNDER_WAY) {
        lc_await(returns, lc_count(returns) + 1, NULL);
    }
    return call->stage == HISTORY_RETURNED;
}

static bool is_any_stuck(const history *run) {
    bool any = false;
    for (unsigned i = 0; i < HISTORY_CLIENTS; i++) {
        any |= run->clients[i].current != NULL;
    }
    return any;
}

static void wind_up(history *run) {
    for (history_call *call = run->calls; call < run->calls + run->count; call++) {
        call->stage = call->stage == HISTORY_POSTED ? HISTORY_SKIPPED : call->stage;
    }
    run->is_ending = true;
    lc_add(&run->clients[HISTORY_OWNER].posted, 0); /* wakes those that await the contract */
    if (is_any_stuck(run)) {
        come_to_rest(run);
    }
    while (run->model->wind_up != NULL && run->model->wind_up(run)) {
        come_to_rest(run);
    }
    if (is_any_stuck(run)) {
        lc_give_up(STAYS_BLOCKED);
    }
}

bool history_play(history *run, const char *focus) {
    uint32_t items[LC_MOST_ITEMS];
    run->focus = history_named(run->model, focus);
    const size_t count = lc_sequence(items, history_draw, run);
    const bool is_open = call_on_owner(run, run->model->open);
    for (size_t i = 0; is_open && i < count; i++) {
        const history_step step = step_of(items[i]);
        lc_sequence_reaches(i + 1);
        play_step(run, step, i + 1 < count ? step.sequel : AFTER_REST);
    }
    if (is_open) {
        wind_up(run);
        call_on_owner(run, run->model->close);
    }
    dismiss_clients(run);
    return run->has_met_focus;
}
