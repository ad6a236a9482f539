/*
 * A drawn sequence of signal, timer and lock calls. A dealer hands them to a few players, one call
 * at a time, and draws only calls whose outcome is then determined.
 */
#ifndef TESTS_MODEL_SEQUENCES_SEQUENCE_H
#define TESTS_MODEL_SEQUENCES_SEQUENCE_H

#include "tests/model/kit/signals.h"

enum { PLAYERS = 3 };

typedef struct player {
    int index;
    pthread_t thread;
    pid_t id;
    unsigned long blocked; /* as of the last step */
} player;

extern player players[PLAYERS];

/* A move runs on a player's thread. It does nothing if the call would not be determined. */
typedef struct move {
    const char *name;
    void (*make)(player *self);
} move;

#define MOVE(title)                                   \
    static void title(player *self);                  \
    static const move move_##title = {#title, title}; \
    REGISTER(model_moves, move, &move_##title);       \
    static void title(player *self __attribute__((unused)))

void run_sequence(uint64_t seed);
/* A number below the bound, which goes into the transcript. */
int draw(int bound);

void prepare_signals(void);
int draw_signal(void);
/* Whether at most one player accepts the signal, so that it is known who will get it. */
bool has_one_taker(int number);

void prepare_timers(void);
void end_timers(void);

void prepare_locks(void);
/* Gives up the player's locks before it ends, but for robust ones if `dies_holding`. */
void leave_locks(const player *self, bool dies_holding);

#endif
