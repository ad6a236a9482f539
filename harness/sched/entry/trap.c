#include "harness/sched/entry/trap.h"

#ifdef __x86_64__
#include "harness/sched/entry/system_calls.h"
#include "harness/sched/model/cancel.h"
#include "harness/sched/model/processes/births.h"
#include "harness/sched/model/processes/children.h"
#include "harness/sched/model/processes/overtime.h"
#include "harness/sched/model/processes/process.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/threads/lifecycle.h"

#include <linux/sched.h>
#include <string.h>

enum { USER_DISPATCH = 2 /* the signal's code */ };

#define DISARMS_ITSELF (1U << 31) /* SS_AUTODISARM */

/* Where a child that has a stack of its own goes on. */
typedef struct resumption {
    gregset_t registers;
    thread *adopted;
} resumption;

/* Makes the call that the registers hold. The child then takes them on, and never returns here. */
long clone_and_resume(const resumption *point);
void enter_clone(const resumption *point);

#define AT(index) #index "*8(%rbx)"
_Static_assert(REG_R8 == 0 && REG_R15 == 7 && REG_RDI == 8 && REG_RSI == 9 && REG_RBP == 10 &&
                   REG_RBX == 11 && REG_RDX == 12 && REG_RAX == 13 && REG_RIP == 16,
               "the code below knows the registers by these numbers");

/* clang-format off */
#define LOAD_ARGUMENTS                                                                \
    "mov " AT(8) ", %rdi\n mov " AT(9) ", %rsi\n mov " AT(12) ", %rdx\n"              \
    "mov " AT(2) ", %r10\n mov " AT(0) ", %r8\n mov " AT(1) ", %r9\n"

__asm__(".pushsection .text\n"
        ".type clone_and_resume, @function\n"
        "clone_and_resume:\n"
        "push %rbx\n mov %rdi, %rbx\n" LOAD_ARGUMENTS "mov " AT(13) ", %rax\n"
        "syscall\n"
        "test %rax, %rax\n jz 1f\n pop %rbx\n ret\n"
        "1: mov %rsp, %rbp\n sub $128, %rsp\n and $-16, %rsp\n"
        "mov %rbx, %rdi\n call enter_clone\n"
        "mov %rbp, %rsp\n" LOAD_ARGUMENTS
        "mov " AT(4) ", %r12\n mov " AT(5) ", %r13\n mov " AT(6) ", %r14\n mov " AT(7) ", %r15\n"
        "mov " AT(10) ", %rbp\n mov " AT(16) ", %rcx\n mov " AT(11) ", %rbx\n"
        "xor %eax, %eax\n jmp *%rcx\n"
        ".size clone_and_resume, .-clone_and_resume\n"
        ".popsection\n");
/* clang-format on */

static bool child_has_own_memory;
static bool follows_child;

/* One with memory of its own never returns to the handler in which its parent went inside. */
static void begin_followed_child(void) {
    birth_in_child(this_thread);
    if (child_has_own_memory) {
        come_out(&(inside_mark){.entered = this_thread});
    }
}

__attribute__((used)) void enter_clone(const resumption *point) {
    if (point->adopted != NULL) {
        thread_begin(point->adopted);
    } else if (follows_child) {
        begin_followed_child();
    } else if (child_has_own_memory) {
        leave_scheduler();
    }
}

typedef struct clone_request {
    uint64_t flags;
    bool has_stack;
    uint64_t thread_pointer;
} clone_request;

static clone_request request_in(long number, const long *with) {
    const struct clone_args *const given = (const struct clone_args *)with[0];
    if (number == SYS_clone3 && given != NULL) {
        return (clone_request){given->flags, given->stack != 0, given->tls};
    }
    return number == SYS_clone
               ? (clone_request){(uint64_t)with[0], with[1] != 0, (uint64_t)with[4]}
               : (clone_request){.flags = number == SYS_vfork ? CLONE_VM | CLONE_VFORK : 0};
}

/* libc starts threads of its own for asynchronous I/O and for timers. */
static long adopt_clone(const clone_request *request, const ucontext_t *context, const void *site) {
    static resumption points[MAX_THREADS];
    if (!is_libc_code(site) || (request->flags & CLONE_SETTLS) == 0 || !request->has_stack ||
        *(const uint64_t *)request->thread_pointer != request->thread_pointer) {
        refuse_call("clone, to start a thread without pthread_create");
    }
    if (sanitizer_is_present() && is_within_fork()) {
        return -EAGAIN; /* it wants a housekeeping thread in each child, and does without */
    }
    if (sanitizer_is_present()) {
        refuse_call(
            "a thread that libc starts for itself, in a lane whose detector cannot follow it");
    }
    thread *const child = thread_add_for_libc((pthread_t)request->thread_pointer, site);
    resumption *const point = &points[child->slot];
    memcpy(point->registers, context->uc_mcontext.gregs, sizeof point->registers);
    point->adopted = child;
    const long result = clone_and_resume(point);
    if (result < 0) {
        thread_discard(child);
    }
    return result;
}

static long clone_on_own_stack(const clone_request *request, const ucontext_t *context) {
    resumption point = {0};
    memcpy(point.registers, context->uc_mcontext.gregs, sizeof point.registers);
    child_has_own_memory = (request->flags & CLONE_VM) == 0;
    follows_child = child_is_followed();
    return clone_and_resume(&point);
}

static birth_kind kind_of_birth(const clone_request *request) {
    return (request->flags & CLONE_VM) == 0 ? BIRTH_FORK
           : request->has_stack             ? BIRTH_SPAWN
                                            : BIRTH_VFORK;
}

/* A parent that the kernel held for a vfork could not pass the turn on, so the model holds it. */
static long make_followed_child(thread *self, long number, const long *with,
                                const clone_request *request, const ucontext_t *context) {
    const birth_kind kind = kind_of_birth(request);
    if ((request->flags & (CLONE_NEWPID | CLONE_FILES)) != 0 ||
        (kind == BIRTH_FORK && (request->flags & CLONE_VFORK) != 0)) {
        refuse_call("clone, with CLONE_NEWPID, CLONE_FILES, or CLONE_VFORK without CLONE_VM");
    }
    birth_begin(kind);
    const long result = request->has_stack    ? clone_on_own_stack(request, context)
                        : kind == BIRTH_VFORK ? KERNEL(clone, SIGCHLD)
                                              : raw_syscall(number, with);
    if (result == 0) {
        birth_in_child(self);
    } else {
        birth_in_parent(result);
    }
    return result;
}

static long make_child(thread *self, long number, const long *with, ucontext_t *context,
                       const void *site) {
    STAY_INSIDE(self);
    const clone_request request = request_in(number, with);
    if ((request.flags & CLONE_THREAD) != 0) {
        return adopt_clone(&request, context, site);
    }
    if ((request.flags & (CLONE_VM | CLONE_VFORK)) == CLONE_VM) {
        refuse_call("clone, to share its memory with another process");
    }
    if (child_is_followed()) {
        return make_followed_child(self, number, with, &request, context);
    }
    note_company();
    if (request.has_stack) {
        return clone_on_own_stack(&request, context);
    }
    /* A child on this very stack would overwrite the signal's frame, so it gets a copy of all. */
    const long result = (request.flags & CLONE_VM) != 0 ? KERNEL(clone, CLONE_VFORK | SIGCHLD)
                                                        : raw_syscall(number, with);
    if (result == 0) {
        *(signal_set *)&context->uc_sigmask = signal_state_of(self)->mask;
        leave_scheduler();
    }
    return result;
}

static long start_child(thread *self, long number, const long *with, ucontext_t *context,
                        const void *site) {
    end_overtime();
    const int64_t lead = lead_over_real_time();
    const long child = make_child(self, number, with, context, site);
    if (child > 0 && sched.follows_children) {
        await_vforked(self, (pid_t)child, site);
    } else if (child > 0) {
        note_child((pid_t)child, lead);
    }
    return child;
}

/* A runtime with small stacks of its own, such as Go's, leaves no room for the signal's frame. */
static void check_stack(const ucontext_t *context) {
    static _Thread_local address_range own;
    if (own.end == 0) {
        pthread_attr_t attributes;
        void *start = NULL;
        size_t size = 0;
        if (OWN_CALL(RAW(pthread_getattr_np)(pthread_self(), &attributes)) == 0) {
            pthread_attr_getstack(&attributes, &start, &size);
            pthread_attr_destroy(&attributes);
        }
        own = (address_range){(uintptr_t)start, size > 0 ? (uintptr_t)start + size : UINTPTR_MAX};
    }
    const uintptr_t top = (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
    if ((top < own.start || top > own.end) &&
        top - (uintptr_t)context->uc_stack.ss_sp > context->uc_stack.ss_size) {
        refuse_call("a system call instruction on a stack of its own making");
    }
}

static long perform(thread *self, ucontext_t *context) {
    const greg_t *const registers = context->uc_mcontext.gregs;
    const long number = registers[REG_RAX];
    const long with[] = {registers[REG_RDI], registers[REG_RSI], registers[REG_RDX],
                         registers[REG_R10], registers[REG_R8],  registers[REG_R9]};
    const void *const site = program_counter_of(context);
    if (number == SYS_clone || number == SYS_clone3 || number == SYS_fork || number == SYS_vfork) {
        return start_child(self, number, with, context, site);
    }
    /* It may hold its own locks, so this is no step. Only the model can keep the mask. */
    if (is_sanitizer_code(site) && number != SYS_rt_sigprocmask) {
        return raw_syscall(number, with);
    }
    const bool from_libc = !is_target_code(site);
    if (((unsigned)context->uc_stack.ss_flags & DISARMS_ITSELF) != 0) {
        KERNEL(sigaltstack, &context->uc_stack, NULL); /* this handler is none of the target's */
    }
    if (!from_libc) {
        check_stack(context);
    }
    const call_route route = {.by_number = true,
                              .from_libc = from_libc,
                              .ignores_cancel = !from_libc || !libc_would_cancel(self, site)};
    /* The return from this handler puts back the mask and the signal stack that it began with. */
    const signal_set mask = signal_state_of(self)->mask;
    const long result = system_call(self, number, with, route, site);
    if (signal_state_of(self)->mask != mask || number == SYS_rt_sigprocmask) {
        KERNEL(rt_sigprocmask, SIG_BLOCK, NULL, &context->uc_sigmask, sizeof mask);
    }
    if (number == SYS_sigaltstack && result == 0 && with[0] != 0) {
        context->uc_stack = *(const stack_t *)with[0];
    }
    return result;
}

static void on_trap(int number, siginfo_t *details, void *untyped) {
    ucontext_t *const context = untyped;
    greg_t *const registers = context->uc_mcontext.gregs;
    if (details->si_code != USER_DISPATCH) {
        signal_arrives(number, details, context);
    } else if (registers[REG_RAX] == SYS_rt_sigreturn) {
        registers[REG_RIP] = (greg_t)return_from_handler;
    } else {
        const int saved = errno;
        registers[REG_RAX] = perform(this_thread, context);
        errno = saved;
    }
}

bool traps_install(void) {
    const bool can_trap = trap_system_calls();
    if (can_trap) {
        actions_keep_trap_signal(on_trap);
    }
    return can_trap;
}
#else
bool traps_install(void) { return false; }
#endif
