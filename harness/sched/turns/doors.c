#include "harness/sched/turns/doors.h"

#include <linux/futex.h>
#include <string.h>

enum { DOOR_SHUT, DOOR_TURN, DOOR_ERRAND, DOOR_ANSWER, DOOR_HINT };

/* Only a death that nobody announced waits for these. Shorter ones are dearer to set. */
#define FIRST_PAUSE (4 * MILLISECOND)
#define LONGEST_PAUSE (64 * MILLISECOND)
#define PAUSE_AFTER_SIGNAL (MILLISECOND / 2)

process_hooks processes;
static bool serves;

static unsigned index_of(const member *entry) { return (unsigned)(entry - tree.members); }
static int64_t longer(int64_t pause) { return pause < LONGEST_PAUSE ? 2 * pause : pause; }

static uint64_t next_holder(uint64_t holder, const member *next) {
    return ((holder >> 32) + 1) << 32 | index_of(next);
}

static void knock(member *host, int message) {
    host->door = message;
    KERNEL(futex, &host->door, FUTEX_WAKE, 1);
}

static int next_knock(int64_t pause) {
    if (own_member->door == DOOR_SHUT) {
        const struct timespec timeout = timespec_of(pause);
        KERNEL(futex, &own_member->door, FUTEX_WAIT, DOOR_SHUT, &timeout);
    }
    return atomic_exchange(&own_member->door, DOOR_SHUT);
}

void answer(member *visitor) { knock(visitor, DOOR_ANSWER); }

bool is_on_errand(void) { return serves; }

/* Each process has this library at an address of its own. */
static void serve(void) {
    member *const visitor = &tree.members[own_member->guest];
    serves = true;
    ((void (*)(void *))((uintptr_t)serve + (uintptr_t)own_member->errand))(own_member->parcel);
    serves = false;
    answer(visitor);
}

void tree_stir(void) {
    EACH_MEMBER(each) { each->is_stirred = true; }
}

static void remove_member(member *gone) {
    processes.bury(gone);
    member_remove(gone);
    tree_stir();
}

/* The host may visit in return, when its errand ends the run. */
bool await_answer(member *host) {
    for (int64_t pause = host->is_stirred || host->is_loading ? PAUSE_AFTER_SIGNAL : FIRST_PAUSE;;
         pause = longer(pause)) {
        const int message = next_knock(pause);
        if (message == DOOR_ANSWER) {
            return true;
        }
        if (message == DOOR_ERRAND) {
            serve();
        } else if (!tree.is_over && processes.has_left(host, 0)) {
            own_member->door = DOOR_SHUT;
            remove_member(host);
            return false;
        }
    }
}

bool tree_visit(member *host, void (*errand)(void *parcel), void *parcel, size_t size) {
    host->errand = (ptrdiff_t)((uintptr_t)errand - (uintptr_t)serve);
    host->guest = index_of(own_member);
    memcpy(host->parcel, parcel, size);
    knock(host, DOOR_ERRAND);
    const bool has_answered = await_answer(host);
    if (has_answered) {
        memcpy(parcel, host->parcel, size);
    }
    return has_answered;
}

static void look_around(void *unused) {
    (void)unused;
    processes.take_signals();
    own_member->is_stirred = false;
    clock_advance(clock_read(false), true);
    processes.kernel_changed_since(&own_member->stands.seen);
    publish_standing();
}

static bool may_stand_differently(const member *other) {
    uint64_t seen = other->stands.seen;
    return other->is_stirred ||
           (other != own_member &&
            (other->stands.wakes_at <= clock_read(false) ||
             (other->stands.listens && processes.kernel_changed_since(&seen))));
}

/* Its parent is told of either change. */
static void check_for_stop(member *other) {
    const bool was_stopped = other->is_stopped;
    other->may_have_stopped = false;
    other->is_stopped = processes.is_stopped(other);
    if (other->is_stopped != was_stopped) {
        tree_stir();
    }
    other->is_stirred &= !other->is_stopped;
}

/* False if there was nothing to learn. */
static bool refresh_member(member *other) {
    const bool checks = other->may_have_stopped || (other->is_stopped && other->is_stirred);
    if (checks) {
        check_for_stop(other);
    }
    if (other->is_stopped || !may_stand_differently(other)) {
        return checks;
    }
    if (other == own_member) {
        look_around(NULL);
    } else {
        tree_visit(other, look_around, &(char){0}, 0);
    }
    return true;
}

/* A look may itself change the kernel, since it makes the calls that others wait in. */
void tree_refresh(void) {
    for (bool has_news = !serves; has_news;) {
        has_news = false;
        EACH_MEMBER(each) { has_news |= refresh_member(each); }
    }
}

bool any_ready_elsewhere(void) {
    tree_refresh();
    EACH_MEMBER(each) {
        if (each != own_member && !each->is_stopped && each->stands.has_ready) {
            return true;
        }
    }
    return false;
}

static void send_turn(const thread *successor) {
    member *const host = &tree.members[tree.seats[successor->seat].member];
    publish_standing();
    sched.record->running_pid = host->pid;
    sched.record->running_tid = successor->tid;
    tree.holder = next_holder(tree.holder, host);
    host->guest = successor->seat;
    knock(host, DOOR_TURN);
}

/* A decision belongs to a thread and its count, which must not depend on who noticed the death. */
static thread *leaver_of(const member *gone) {
    thread *const leaver =
        gone->has_leaver ? &tree.seats[gone->leaver].likeness : first_likeness_of(gone);
    leaver->decisions = gone->has_leaver ? leaver->decisions : INT32_MAX;
    return leaver;
}

/* NULL while the holder lives, or if another process was quicker. */
static thread *succeed_holder(int64_t patience_ns) {
    uint64_t holder = tree.holder;
    member *const gone = &tree.members[(uint32_t)holder];
    if (gone == own_member || tree.is_over || !processes.has_left(gone, patience_ns) ||
        !atomic_compare_exchange_strong(&tree.holder, &holder, next_holder(holder, own_member))) {
        return NULL;
    }
    sched.record->running_pid = own_member->pid;
    sched.record->running_tid = this_thread->tid;
    thread *const leaver = leaver_of(gone);
    if (gone->is_stopping) {
        gone->is_stopping = gone->has_leaver = false;
        gone->may_have_stopped = true;
        tree_stir();
    } else {
        remove_member(gone);
    }
    tree_refresh();
    return choose_after(leaver);
}

thread *mind_door(const thread *successor) {
    if (successor != NULL) {
        send_turn(successor);
    }
    for (int64_t pause = FIRST_PAUSE;; pause = longer(pause)) {
        const int message = next_knock(pause);
        if (message == DOOR_TURN) {
            return thread_on_seat(own_member->guest);
        }
        if (message == DOOR_ERRAND) {
            serve();
            continue;
        }
        thread *const next = succeed_holder(message == DOOR_HINT ? LONGEST_PAUSE : 0);
        if (next != NULL && !next->is_elsewhere) {
            return next;
        }
        if (next != NULL) {
            send_turn(next);
            pause = FIRST_PAUSE / 2;
        }
    }
}

void announce_leaving(thread *self) {
    self->decisions++;
    tree.seats[self->seat].likeness.decisions = self->decisions;
    own_member->leaver = self->seat;
    own_member->has_leaver = true;
    member *heir = NULL;
    EACH_MEMBER(each) {
        if (each != own_member && !each->is_stopped &&
            (heir == NULL || each->id == own_member->parent_id)) {
            heir = each;
        }
    }
    if (heir != NULL) {
        knock(heir, DOOR_HINT);
    }
}

void tree_end(void) {
    tree.is_over = true;
    EACH_MEMBER(each) {
        if (each != own_member && each->pid > 0) {
            KERNEL(kill, each->pid, SIGKILL);
        }
    }
    sched.record->tree.lingers = false;
}
