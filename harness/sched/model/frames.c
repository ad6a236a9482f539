#include "harness/sched/model/frames.h"

#include "harness/sched/model/threads/stacks.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/turn.h"

#include <unwind.h>

enum { KNOWN_DEPTH = 128, RED_ZONE = 128, HARNESS_WORDS = 128 };

/* The kernel maps nothing else this close below the first thread's stack. */
#define MAIN_STACK_ROOM ((uintptr_t)64 << 20)

extern void *__libc_stack_end;

typedef struct frame_state {
    /* As the owner of a stack. */
    uintptr_t entries[KNOWN_DEPTH];
    uintptr_t floor; /* the stack pointer with which it came into the harness */
    uint32_t floor_parking;
    uint32_t parkings_seen;
    unsigned depth;
    bool is_pointed_at; /* by the next step of a parked thread */
    /* As a user. */
    const void *outlived;
    uint32_t outlived_in_step;
    unsigned outlived_owner;
} frame_state;

bool frames_are_watched;
static frame_state states[MAX_THREADS];

void frames_begin(void) {
    frames_are_watched = sched.options.whole_program && sched.options.controlled &&
                         sched.options.owns_memory && modules_have_hooks() &&
                         !modules_switch_stacks();
}

void frames_add_thread(const thread *added) {
    if (frames_are_watched) {
        states[added->slot] = (frame_state){0};
    }
}

/* Empty unless it is one that the scheduler lends, or the first thread's. */
static address_range stack_at(uintptr_t address) {
    const uintptr_t top = (uintptr_t)__libc_stack_end;
    return top - address - 1 < MAIN_STACK_ROOM ? (address_range){top - MAIN_STACK_ROOM, top}
                                               : lent_stack_at(address);
}

static bool contains(address_range range, uintptr_t address) {
    return address - range.start < range.end - range.start;
}

void frames_note_signal_stack(const void *start) {
    frames_are_watched = frames_are_watched && stack_at((uintptr_t)start).end == 0;
}

/* The others, such as a futex's wakeup, may rightly name a word that is gone. */
static bool touches_its_object(step_kind kind) {
    return kind <= STEP_ATOMIC_WRITE || (kind >= STEP_LOCK && kind <= STEP_OTHER_UNLOCK) ||
           kind == STEP_SIGNAL || kind == STEP_BROADCAST || kind == STEP_SEM_POST;
}

/* A new frame reaches up to its return address. A stale copy of that only makes it seem smaller. */
static uintptr_t top_of_new_frame(uintptr_t stack, address_range own, const void *return_address) {
    for (uintptr_t at = stack; at < own.end; at += sizeof(void *)) {
        if (*(const void *const *)at == return_address) {
            return at;
        }
    }
    return stack;
}

static void mark_outlived(const thread *self, uintptr_t stack, const void *return_address) {
    frame_state *const state = &states[self->slot];
    if (state->parkings_seen == self->parkings && !state->is_pointed_at) {
        return;
    }
    const address_range own = stack_at(stack);
    state->parkings_seen = self->parkings;
    state->is_pointed_at = false;
    for (unsigned i = 0; i < sched.live_count; i++) {
        const thread *const user = sched.live[i];
        const uintptr_t address = (uintptr_t)user->next.object;
        if (user == self || !touches_its_object(user->next.kind) || !contains(own, address)) {
            continue;
        }
        state->is_pointed_at = true;
        if (address <
            (return_address != NULL ? top_of_new_frame(stack, own, return_address) : stack)) {
            states[user->slot].outlived = user->next.object;
            states[user->slot].outlived_in_step = user->decisions;
            states[user->slot].outlived_owner = self->id;
        }
    }
}

/* A function that the linker inlined has its hooks, but no frame of its own. */
void frames_note_entry(uintptr_t stack, const void *return_address) {
    const thread *const self = controlled_thread();
    if (self == NULL) {
        return;
    }
    frame_state *const state = &states[self->slot];
    while (state->depth > 0 && state->depth <= KNOWN_DEPTH &&
           state->entries[state->depth - 1] < stack) {
        state->depth--; /* left by longjmp */
    }
    const bool is_new = state->depth == 0 ||
                        (state->depth <= KNOWN_DEPTH && state->entries[state->depth - 1] > stack);
    if (state->depth++ < KNOWN_DEPTH) {
        state->entries[state->depth - 1] = stack;
    }
    mark_outlived(self, stack, is_new ? return_address : NULL);
}

void frames_note_exit(uintptr_t stack) {
    const thread *const self = controlled_thread();
    if (self != NULL) {
        states[self->slot].depth -= states[self->slot].depth > 0;
        mark_outlived(self, stack, NULL);
    }
}

/* An unwinder gives each frame the stack pointer that it had at its call. */
static _Unwind_Reason_Code find_floor(struct _Unwind_Context *context, void *floor) {
    int was_interrupted = 0;
    if (is_harness_code((const void *)_Unwind_GetIPInfo(context, &was_interrupted))) {
        return _URC_NO_REASON;
    }
    *(uintptr_t *)floor = _Unwind_GetCFA(context) - (was_interrupted != 0 ? RED_ZONE : 0);
    return _URC_NORMAL_STOP;
}

static void unwind_to_floor(void *floor) { _Unwind_Backtrace(find_floor, floor); }

/* The harness's own frames lie between its floor and where it is parked. */
static bool is_below_floor(thread *owner, uintptr_t address, address_range stack) {
    if (address < owner->parked_at) {
        return true;
    }
    const address_range near = {address, address + HARNESS_WORDS * sizeof(void *)};
    const uintptr_t start = (address + sizeof(void *) - 1) & ~(sizeof(void *) - 1);
    frame_state *const state = &states[owner->slot];
    if (state->floor_parking != owner->parkings) {
        /* Unwinding is dear, and needless unless the call's return address lies just above. */
        const uintptr_t found =
            top_of_new_frame(start, near.end < stack.end ? near : stack, owner->next.site);
        if (*(const void *const *)found != owner->next.site) {
            return false;
        }
        state->floor_parking = owner->parkings;
        state->floor = 0;
        run_on_parked(owner, unwind_to_floor, &state->floor);
    }
    return contains(stack, state->floor) && address < state->floor;
}

static _Noreturn void stop_at_ended_frame(const char *use, unsigned owner, bool has_ended) {
    sched.record->stop.lost = LOST_FRAME;
    sched.record->stop.lost_by = owner;
    sched_stop(STOP_USE_AFTER_FREE, "a frame is used only while its function runs",
               has_ended ? "thread %u %s a frame that has ended, as has its thread %u"
                         : "thread %u %s a frame that has ended, on the stack of thread %u",
               sched_thread_id(), use, owner);
}

/* One that has ended counts only while nobody else has been lent its stack. */
static thread *owner_of(address_range stack) {
    thread *found = NULL;
    for (unsigned slot = 0; thread_in_slot(slot) != NULL; slot++) {
        thread *const each = thread_in_slot(slot);
        if (each->in_use && contains(stack, each->parked_at) &&
            (!each->joined || !is_stack_lent(stack)) && (found == NULL || each->id > found->id)) {
            found = each;
        }
    }
    return found;
}

void check_frame(const void *object, const char *use, uintptr_t own_stack) {
    const thread *const self = controlled_thread();
    const uintptr_t address = (uintptr_t)object;
    const address_range stack = stack_at(address);
    if (self == NULL) {
        return;
    }
    mark_outlived(self, own_stack, NULL);
    if (stack.end == 0) {
        return;
    }
    const frame_state *const state = &states[self->slot];
    if (contains(stack, own_stack)) {
        if (address < own_stack) {
            stop_at_ended_frame(use, self->id, false);
        }
        return;
    }
    if (state->outlived == object && state->outlived_in_step == self->decisions) {
        stop_at_ended_frame(use, state->outlived_owner, false);
    }
    thread *const owner = owner_of(stack);
    if (owner != NULL && owner != self && !owner->is_left_behind &&
        (owner->ended || is_below_floor(owner, address, stack))) {
        stop_at_ended_frame(use, owner->id, owner->ended);
    }
}
