#include "harness/sched/search/contention.h"

#include "base/random.h"
#include "harness/sched/turns/modules.h"

#include <string.h>

enum { WORD_SLOTS = 1024, MOST_WORDS = WORD_SLOTS / 2, PLACES = 2 * PAGE_OFFSETS };

typedef struct word_use {
    uint32_t step; /* 0 if there was none */
    uint16_t thread;
    uint16_t place;
    uint32_t guard;
} word_use;

typedef struct word {
    const void *address;
    unsigned run;
    word_use read, written; /* the latest of each */
} word;

typedef enum place_state { PLACE_UNKNOWN, PLACE_QUIET, PLACE_CONTENDED } place_state;

typedef struct accessor {
    unsigned locks_held;
    uint32_t lock_sum; /* of their addresses, to tell one set of locks from another */
    bool wrote_openly; /* under them, to a word that threads without them may use */
    uint32_t started_in_step;
} accessor;

static accessor accessors[MAX_THREADS];
static word words[WORD_SLOTS];
static unsigned run = 1;    /* words of other runs are free slots */
static unsigned word_count; /* a long run is learnt from only until it has used MOST_WORDS */
static uint8_t learnt[PLACES];
static uint8_t known[PLACES]; /* what had been learnt when the run began */
static bool has_news;

static uint16_t place_of(const step *next) {
    return (uint16_t)(page_offset(next->site) << 1 | (next->kind == STEP_WRITE));
}

void contention_begin(bool repeats) {
    run++;
    word_count = 0;
    if (has_news && !repeats) {
        memcpy(known, learnt, sizeof known);
        has_news = false;
    }
}

/* A thread that outlives a run keeps its locks. */
void contention_add_thread(const thread *added) {
    accessor *const state = &accessors[added->slot];
    *state = added->next.kind == STEP_START ? (accessor){0} : *state;
    state->started_in_step = (uint32_t)sched.record->figures.steps;
}

void contention_note_lock(const thread *self, const void *lock) {
    accessor *const state = &accessors[self->slot];
    state->locks_held++;
    state->lock_sum += (uint32_t)(uintptr_t)lock;
}

void contention_note_unlock(const thread *self, const void *lock) {
    accessor *const state = &accessors[self->slot];
    if (state->locks_held > 0) {
        state->locks_held--;
        state->lock_sum -= (uint32_t)(uintptr_t)lock;
    }
}

bool holds_a_lock(const thread *self) { return accessors[self->slot].locks_held > 0; }

static void learn(uint16_t place, place_state state) {
    if (learnt[place] < state) {
        learnt[place] = (uint8_t)state;
        has_news = true;
    }
}

static word *word_at(const void *address) {
    size_t slot = hash_mix(0, (uintptr_t)address) % WORD_SLOTS;
    for (; words[slot].run == run; slot = (slot + 1) % WORD_SLOTS) {
        if (words[slot].address == address) {
            return &words[slot];
        }
    }
    word_count++;
    words[slot] = (word){.address = address, .run = run};
    return &words[slot];
}

static void compare(word_use earlier, word_use later, const thread *self) {
    const bool is_ordered = earlier.thread == later.thread ||
                            earlier.step <= accessors[self->slot].started_in_step ||
                            (later.guard != 0 && later.guard == earlier.guard);
    if (!is_ordered) {
        learn(earlier.place, PLACE_CONTENDED);
        learn(later.place, PLACE_CONTENDED);
    }
}

static void note_plain_access(const thread *self) {
    word *const used = word_at(self->next.object);
    const word_use now = {.step = (uint32_t)sched.record->figures.steps,
                          .thread = (uint16_t)self->id,
                          .place = place_of(&self->next),
                          .guard = holds_a_lock(self) ? accessors[self->slot].lock_sum | 1 : 0};
    learn(now.place, PLACE_QUIET);
    compare(used->written, now, self);
    if (self->next.kind == STEP_WRITE) {
        compare(used->read, now, self);
        used->written = now;
    } else {
        used->read = now;
    }
}

void contention_note_step(thread *self) {
    const step_kind kind = self->next.kind;
    if (kind <= STEP_WRITE && word_count < MOST_WORDS) {
        note_plain_access(self);
    }
    if (kind == STEP_UNLOCK || !holds_a_lock(self)) {
        accessors[self->slot].wrote_openly = false;
    } else if (kind == STEP_ATOMIC_WRITE ||
               (kind == STEP_WRITE && known[place_of(&self->next)] != PLACE_QUIET)) {
        accessors[self->slot].wrote_openly = true;
    }
}

bool may_be_contended(const thread *self) {
    switch (self->next.kind) {
    case STEP_READ:
    case STEP_WRITE: {
        const place_state state = known[place_of(&self->next)];
        return state == PLACE_CONTENDED || (state == PLACE_UNKNOWN && !holds_a_lock(self));
    }
    /* In a binary, each call also stands for the unseen accesses around it. */
    case STEP_UNLOCK:
        return accessors[self->slot].wrote_openly || is_unhooked_code(self->next.site);
    case STEP_ALLOCATE:
        return is_unhooked_code(self->next.site);
    default:
        return true;
    }
}
