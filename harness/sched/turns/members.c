#include "harness/sched/turns/members.h"

#include "harness/sched/tree_wide.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>

enum { PAGE = 4096 };

extern char __start_lc_tree[] __attribute__((visibility("hidden")));
extern char __stop_lc_tree[] __attribute__((visibility("hidden")));

TREE_WIDE process_tree tree;
member *own_member;
static thread *own_threads[MAX_THREADS];

static unsigned index_of(const member *entry) { return (unsigned)(entry - tree.members); }

member *next_member(member *after) {
    member *each = after != NULL ? after + 1 : tree.members;
    while (index_of(each) < tree.members_used && each->id == 0) {
        each++;
    }
    return index_of(each) < tree.members_used ? each : NULL;
}

member *member_with_pid(pid_t pid) {
    EACH_MEMBER(each) {
        if (each->pid == pid) {
            return each;
        }
    }
    return NULL;
}

member *member_with_id(unsigned id) {
    EACH_MEMBER(each) {
        if (each->id == id) {
            return each;
        }
    }
    return NULL;
}

static size_t shared_size(void) { return (uintptr_t)__stop_lc_tree - (uintptr_t)__start_lc_tree; }

static char *shared_memory(void) {
    char *const start = sched.record->tree.memory;
    return start + -(uintptr_t)start % PAGE;
}

/* Most of it is tables that are all but empty. */
static bool copy_to_shared_memory(void) {
    static const char blank[PAGE];
    if (KERNEL(madvise, shared_memory(), shared_size(), MADV_REMOVE) != 0) {
        return false;
    }
    for (size_t at = 0; at < shared_size(); at += PAGE) {
        if (memcmp(__start_lc_tree + at, blank, PAGE) != 0) {
            memcpy(shared_memory() + at, __start_lc_tree + at, PAGE);
        }
    }
    return true;
}

static void share(bool is_first) {
    if (shared_size() > TREE_MEMORY_SIZE - PAGE || shared_size() % PAGE != 0 ||
        (is_first && !copy_to_shared_memory()) ||
        KERNEL(mremap, shared_memory(), shared_size(), shared_size(), MREMAP_MAYMOVE | MREMAP_FIXED,
               __start_lc_tree) < 0) {
        sched_stop(STOP_LOST_CONTROL, "the program's processes share the scheduler",
                   "its memory could not be mapped. Try --lane native");
    }
}

static void place_on_seat(unsigned index, const member *owner, thread *added) {
    added->seat = index;
    own_threads[index] = added;
    tree.seats[index] = (seat){.likeness = {.seat = index,
                                            .id = added->id,
                                            .is_elsewhere = true,
                                            .next = {.kind = STEP_START}},
                               .member = index_of(owner),
                               .is_taken = true,
                               .is_ready = true};
    unsigned place = tree.seat_count++;
    for (; place > 0 && tree.seats[tree.seats_by_id[place - 1]].likeness.id > added->id; place--) {
        tree.seats_by_id[place] = tree.seats_by_id[place - 1];
    }
    tree.seats_by_id[place] = (uint16_t)index;
}

void tree_open(void) {
    share(true);
    sched.record->tree.is_open = true;
    sched.record->tree.supervisor = (pid_t)KERNEL(getppid);
    own_member = member_add();
    member_set_pid(own_member, (pid_t)KERNEL(getpid));
    member_take_own_name();
    own_member->started_threads = sched.live_count > 1;
    for (unsigned i = 0; i < sched.live_count; i++) {
        place_on_seat(sched.live[i]->seat, own_member, sched.live[i]);
    }
}

void tree_join(unsigned own_index) {
    share(false);
    own_member = &tree.members[own_index];
    member_take_own_name();
}

member *member_add(void) {
    unsigned index = 0;
    while (index < MAX_PROCESSES && tree.members[index].id != 0) {
        index++;
    }
    if (index == MAX_PROCESSES) {
        sched_stop(STOP_LOST_CONTROL, "the target stays within the scheduler's limits",
                   "it has more than %d processes at once. Have it start fewer", MAX_PROCESSES);
    }
    member *const added = &tree.members[index];
    *added = (member){.id = ++tree.last_id, .stands = {.wakes_at = FOREVER, .has_ready = true}};
    if (own_member != NULL) {
        added->parent_id = own_member->id;
        memcpy(added->name, own_member->name, sizeof added->name);
    }
    tree.members_used = index < tree.members_used ? tree.members_used : index + 1;
    tree.member_count++;
    return added;
}

void member_set_pid(member *born, pid_t pid) {
    tree_record *const record = &sched.record->tree;
    born->pid = record->processes[index_of(born)] = pid;
    if (record->births < MAX_PROCESSES) {
        record->first_born[record->births] = pid;
    }
    record->births++;
}

void member_remove(member *gone) {
    seats_remove_all(gone);
    sched.record->tree.processes[index_of(gone)] = 0;
    gone->id = 0;
    tree.member_count--;
}

void member_take_own_name(void) { KERNEL(prctl, PR_GET_NAME, own_member->name); }

void label_member(const member *named, char label[static LABEL_SIZE]) {
    label[0] = '\0';
    if (named != NULL && tree.last_id > ROOT_ID) {
        snprintf(label, LABEL_SIZE, "process %u, %s", named->id, named->name);
    }
}

unsigned seat_add(const member *owner, thread *added) {
    unsigned index = 0;
    while (index < MAX_THREADS && tree.seats[index].is_taken) {
        index++;
    }
    if (index == MAX_THREADS) {
        sched_stop(STOP_LOST_CONTROL, "the target stays within the scheduler's limits",
                   "its processes hold more than %d threads at once. Have them start fewer",
                   MAX_THREADS);
    }
    place_on_seat(index, owner, added);
    return index;
}

void seat_remove(unsigned index) {
    unsigned kept = 0;
    for (unsigned i = 0; i < tree.seat_count; i++) {
        if (tree.seats_by_id[i] != index) {
            tree.seats_by_id[kept++] = tree.seats_by_id[i];
        }
    }
    tree.seat_count = kept;
    tree.seats[index].is_taken = false;
}

void seats_remove_all(const member *owner) {
    for (const thread *each; (each = first_likeness_of(owner)) != NULL;) {
        seat_remove(each->seat);
    }
}

void seat_take_over(thread *self, unsigned index) {
    self->seat = index;
    own_threads[index] = self;
}

thread *first_likeness_of(const member *owner) {
    for (unsigned i = 0; i < tree.seat_count; i++) {
        seat *const each = &tree.seats[tree.seats_by_id[i]];
        if (each->member == index_of(owner)) {
            return &each->likeness;
        }
    }
    return NULL;
}

thread *thread_on_seat(unsigned index) {
    return tree.seats[index].member == index_of(own_member) ? own_threads[index]
                                                            : &tree.seats[index].likeness;
}

const thread *likeness_with_tid(pid_t tid) {
    for (unsigned i = 0; i < tree.seat_count; i++) {
        const thread *const each = thread_on_seat(tree.seats_by_id[i]);
        if (each->is_elsewhere && each->tid == tid) {
            return each;
        }
    }
    return NULL;
}

static bool waits_for_a_thread(step_kind kind) {
    return kind == STEP_LOCK || kind == STEP_OTHER_LOCK || kind == STEP_COND_WAIT ||
           kind == STEP_JOIN || kind == STEP_SEM_WAIT || kind == STEP_BARRIER ||
           kind == STEP_ONCE || kind == STEP_FUTEX_WAIT;
}

static void add_wait(standing *stands, step_kind kind, const blocker *wait) {
    /* These end only at a signal or at a child's end, and both stir every process. */
    const bool needs_stir =
        kind == STEP_CHILD_WAIT || kind == STEP_SIGNAL_WAIT || kind == STEP_SLEEP;
    stands->listens |= wait->on_kernel && !needs_stir;
    stands->on_kernel |= wait->on_kernel;
    stands->on_outside |= wait->on_outside;
    stands->awaits_child |= kind == STEP_CHILD_WAIT || kind == STEP_FORK;
    stands->is_stuck &= waits_for_a_thread(kind) && wait->until.at == FOREVER;
}

void publish_standing(void) {
    standing stands = {.seen = own_member->stands.seen, .is_stuck = true};
    for (unsigned i = 0; i < sched.live_count; i++) {
        thread *const each = sched.live[i];
        seat *const shown = &tree.seats[each->seat];
        shown->is_ready = can_run(each);
        shown->likeness.tid = each->tid;
        shown->likeness.next = each->next;
        shown->likeness.decisions = each->decisions;
        stands.has_ready |= shown->is_ready;
        if (each->waiting != NULL) {
            add_wait(&stands, each->next.kind, each->waiting);
        }
    }
    stands.is_stuck &= !stands.has_ready;
    stands.wakes_at = next_own_expiry(false);
    own_member->stands = stands;
}
