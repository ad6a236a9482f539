/*
 * The processes of a program. Each keeps its own threads, and shows the others a likeness of each
 * on a seat of one table, so that whoever has the turn can choose among them all.
 */
#ifndef HARNESS_SCHED_TURNS_MEMBERS_H
#define HARNESS_SCHED_TURNS_MEMBERS_H

#include "harness/sched/turns/turn.h"

enum { PARCEL_SIZE = 64, ROOT_ID = 1 };

/* How a process stood when it last had the turn or a visit. */
typedef struct standing {
    int64_t wakes_at;
    uint64_t seen; /* of the kernel's changes */
    bool listens;  /* such a change may end one of its waits */
    bool on_kernel;
    bool on_outside;
    bool awaits_child;
    bool has_ready;
    bool is_stuck; /* each thread waits for another, with no timeout */

} standing;

typedef struct member {
    unsigned id; /* by order of birth; 0 is a free entry */
    unsigned parent_id;
    atomic_int pid;
    char name[16];
    bool started_threads;
    bool holds_parent;      /* it came from vfork */
    atomic_bool is_loading; /* a program that has yet to come under the scheduler */
    atomic_bool is_stopping;
    bool is_stopped;
    bool may_have_stopped;
    bool is_stirred; /* a signal may have come to it */
    bool has_leaver;
    unsigned leaver; /* the seat of the thread that ends, stops or replaces it */
    standing stands;

    atomic_int door;
    unsigned guest; /* the seat whose turn it is, or the member that visits */
    ptrdiff_t errand;
    char parcel[PARCEL_SIZE];
} member;

typedef struct seat {
    thread likeness;
    unsigned member;
    bool is_taken;
    bool is_ready;
} seat;

typedef struct process_tree {
    unsigned member_count;
    unsigned members_used;
    unsigned last_id;
    _Atomic uint64_t holder; /* the member that has the turn, below a count of the changes */
    atomic_bool is_over;
    unsigned seat_count;
    uint16_t seats_by_id[MAX_THREADS];
    member members[MAX_PROCESSES];
    seat seats[MAX_THREADS];
} process_tree;

extern process_tree tree;
/* NULL until the program starts a process or replaces itself. */
extern member *own_member;

static inline bool tree_is_wide(void) { return tree.member_count > 1; }

#define EACH_MEMBER(name) \
    for (member * (name) = next_member(NULL); (name) != NULL; (name) = next_member(name))
member *next_member(member *after);
/* These two give NULL if there is none. */
member *member_with_pid(pid_t pid);
member *member_with_id(unsigned id);

/* Makes this process the first member. */
void tree_open(void);
/* For a new program: takes over what is TREE_WIDE. */
void tree_join(unsigned own_index);
member *member_add(void);
void member_set_pid(member *born, pid_t pid);
void member_remove(member *gone);
void member_take_own_name(void);
/* "process 2, sh". It is empty while there has been only one. */
void label_member(const member *named, char label[static LABEL_SIZE]);

/* Returns its index. `added` is one of this process's threads only if the member is this one. */
unsigned seat_add(const member *owner, thread *added);
void seat_remove(unsigned index);
void seats_remove_all(const member *owner);
/* In a child of fork, the seat that its parent took for it. */
void seat_take_over(thread *self, unsigned index);
thread *first_likeness_of(const member *owner);
/* The thread itself if it is this process's, and otherwise its likeness. */
thread *thread_on_seat(unsigned index);
const thread *likeness_with_tid(pid_t tid);

/* Brings this process's likenesses and standing up to date. */
void publish_standing(void);

#endif
