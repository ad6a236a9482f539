#include "tests/model/sequences/sequence.h"

#include "base/random.h"

REGISTRY(model_moves, move);

enum { STEPS = 60, MOST_MOVES = 64 };

player players[PLAYERS];

static rng generator;
static sem_t turns[PLAYERS];
static void (*order)(player *self); /* NULL ends the player */
static char drawn[128];

int draw(int bound) {
    const int number = (int)rng_below(&generator, bound);
    const size_t length = strlen(drawn);
    snprintf(drawn + length, sizeof drawn - length, " %d", number);
    return number;
}

static void *play(void *argument) {
    static const char *const roles[PLAYERS] = {"player 0", "player 1", "player 2"};
    player *const self = argument;
    thread_role = roles[self->index];
    self->id = gettid();
    for (await(&turns[self->index]); order != NULL; await(&turns[self->index])) {
        order(self);
        sem_post(&ready);
    }
    return NULL;
}

static void hand(player *to, void (*what)(player *)) {
    order = what;
    sem_post(&turns[to->index]);
    if (what != NULL) {
        await(&ready);
    }
}

/* Changing the mask, even to itself, runs the handlers of all that is due. */
static void settle(player *self) {
    block(0);
    self->blocked = blocked_now();
}

static void see_changes(player *self) {
    static unsigned long last[PLAYERS][2];
    const unsigned long masks[2] = {self->blocked, pending_now()};
    if (memcmp(masks, last[self->index], sizeof masks) != 0) {
        memcpy(last[self->index], masks, sizeof masks);
        note("player %d blocks %lx, pending %lx", self->index, masks[0], masks[1]);
    }
}

static void hand_to_all(void (*what)(player *)) {
    for (int i = 0; i < PLAYERS; i++) {
        hand(&players[i], what);
    }
}

static void die_holding(player *self) { leave_locks(self, true); }
static void leave_tidily(player *self) { leave_locks(self, false); }

static void dismiss(player *one, void (*last_order)(player *)) {
    hand(one, last_order);
    hand(one, NULL);
    finish(one->thread);
}

static void take_step(int step, const move *chosen) {
    player *const one = &players[rng_below(&generator, PLAYERS)];
    const int before = recorded_count();
    drawn[0] = '\0';
    note("step %d: player %d, %s", step, one->index, chosen != NULL ? chosen->name : "is replaced");
    if (chosen != NULL) {
        hand(one, chosen->make);
        note("with%s", drawn);
    } else {
        dismiss(one, die_holding);
        one->thread = start(play, one);
    }
    hand_to_all(settle);
    if (recorded_count() != before) {
        see_recorded();
    }
    hand_to_all(see_changes);
}

static int by_name(const void *left, const void *right) {
    return strcmp((*(const move *const *)left)->name, (*(const move *const *)right)->name);
}

void run_sequence(uint64_t seed) {
    const move *moves[MOST_MOVES];
    size_t count = 0;
    generator.state = hash_mix(seed, 0);
    MUST(REGISTERED(model_moves) < MOST_MOVES);
    memcpy(moves, __start_model_moves, REGISTERED(model_moves) * sizeof(void *));
    qsort(moves, REGISTERED(model_moves), sizeof(void *), by_name);
    /* Leaving out half of the moves makes the long runs of one that a uniform choice never does. */
    for (size_t i = 0; i < REGISTERED(model_moves); i++) {
        if (rng_below(&generator, 2) == 0) {
            moves[count++] = moves[i];
        }
    }
    moves[count++] = NULL;

    prepare_signals();
    prepare_timers();
    prepare_locks();
    for (int i = 0; i < PLAYERS; i++) {
        sem_init(&turns[i], 0, 0);
        players[i].index = i;
        players[i].thread = start(play, &players[i]);
    }
    hand_to_all(settle);
    for (int step = 0; step < STEPS; step++) {
        take_step(step, moves[rng_below(&generator, count)]);
    }
    end_timers();
    for (int i = 0; i < PLAYERS; i++) {
        dismiss(&players[i], leave_tidily);
    }
}
