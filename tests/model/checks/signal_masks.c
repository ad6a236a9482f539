/* Every way to change a mask, for good or for one wait. */
#include "tests/model/kit/signals.h"

#include <setjmp.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <ucontext.h>

MODEL_CHECK(a_mask_is_added_to_taken_from_and_replaced) {
    sigset_t old;
    SEE(sigprocmask(SIG_BLOCK, ONLY(SIGUSR1), NULL));
    SEE(pthread_sigmask(SIG_BLOCK, ONLY(SIGSYS), &old));
    SEE(bits_of(&old));
    SEE(sigprocmask(SIG_UNBLOCK, ONLY(SIGUSR1), &old));
    SEE(bits_of(&old));
    SEE(pthread_sigmask(SIG_SETMASK, ONLY(SIGSEGV), &old));
    SEE(bits_of(&old));
    see_masks();
}

MODEL_CHECK(an_invalid_way_to_mask_is_refused) {
    SEE(sigprocmask(77, ONLY(SIGUSR1), NULL));
    SEE(pthread_sigmask(77, ONLY(SIGUSR1), NULL));
    SEE(pthread_sigmask(77, NULL, ONLY(0)));
    SEE(syscall(SYS_rt_sigprocmask, SIG_BLOCK, ONLY(SIGUSR1), NULL, 4));
    SEE(syscall(SYS_rt_sigprocmask, SIG_BLOCK, 8, NULL, 8));
    see_masks();
}

static void *see_own_masks(void *unused) {
    see_masks();
    return unused;
}

MODEL_CHECK(all_that_can_be_blocked_is_and_calls_still_work) {
    sigset_t all;
    memset(&all, 0xff, sizeof all);
    pthread_sigmask(SIG_SETMASK, &all, NULL);
    see_masks();
    nap();
    on_a_thread(see_own_masks, NULL);
    HOLDS(inline_syscall(SYS_getpid, (long[6]){0}) == getpid());
}

MODEL_CHECK(a_raw_call_blocks_even_the_signals_of_libc) {
    const unsigned long all = ~0UL;
    unsigned long old = 0;
    SEE(inline_syscall(SYS_rt_sigprocmask, (long[6]){SIG_SETMASK, (long)&all, (long)&old, 8}));
    see_masks();
    nap();
    SEE(syscall(SYS_rt_sigprocmask, SIG_SETMASK, &old, NULL, 8));
    see_masks();
}

static void *change_own_mask(void *unused) {
    see_masks();
    sigprocmask(SIG_SETMASK, ONLY(SIGHUP), NULL);
    return unused;
}

MODEL_CHECK(a_thread_inherits_the_mask_but_nothing_pending) {
    block(SIGUSR1);
    block(SIGRTMAX);
    raise(SIGUSR1);
    on_a_thread(change_own_mask, NULL);
    see_masks();
}

MODEL_CHECK(the_system_v_calls_hold_and_release) {
    record(SIGUSR1, 0);
    SEE(sighold(SIGUSR1));
    raise(SIGUSR1);
    see_masks();
    SEE(sigrelse(SIGUSR1));
    see_recorded();
    SEE(sigset(SIGUSR2, SIG_HOLD) == SIG_DFL);
    raise(SIGUSR2);
    SEE(sigset(SIGUSR2, SIG_IGN) == SIG_HOLD);
    SEE(sigignore(SIGHUP));
    raise(SIGHUP);
    see_masks();
}

MODEL_CHECK(the_bsd_calls_block_and_set) {
    record(SIGUSR1, 0);
    SEE(sigblock(1 << (SIGUSR1 - 1)));
    raise(SIGUSR1);
    see_masks();
    SEE(sigsetmask(0));
    see_recorded();
}

static int by_sigsuspend(const sigset_t *mask) { return sigsuspend(mask); }
static int by_ppoll(const sigset_t *mask) { return ppoll(NULL, 0, SPAN(LONG), mask); }
static int by_pselect(const sigset_t *mask) { return pselect(0, NULL, NULL, NULL, NULL, mask); }

static int by_epoll_pwait(const sigset_t *mask) {
    return epoll_pwait(epoll_create1(0), &(struct epoll_event){0}, 1, -1, mask);
}

static int by_epoll_pwait2(const sigset_t *mask) {
    return epoll_pwait2(epoll_create1(0), &(struct epoll_event){0}, 1, SPAN(LONG), mask);
}

static int by_inline_ppoll(const sigset_t *mask) {
    return (int)inline_syscall(SYS_ppoll, (long[6]){0, 0, 0, (long)mask, 8});
}

static void *signal_later(void *thread) {
    nap();
    pthread_kill(*(pthread_t *)thread, SIGUSR1);
    return NULL;
}

static void try_mask_of_wait(int (*wait)(const sigset_t *)) {
    record(SIGUSR1, SA_RESTART);
    record(SIGUSR2, 0);
    block(SIGUSR1);
    block(SIGUSR2);
    raise(SIGUSR2);
    raise(SIGUSR1);
    SEE(wait(ONLY(SIGUSR2)));
    see_recorded();
    pthread_t self = pthread_self();
    const pthread_t sender = start(signal_later, &self);
    SEE(wait(ONLY(SIGUSR2)));
    finish(sender);
    see_recorded();
    see_masks();
}

#define MASKED_WAIT(way) \
    MODEL_CHECK(a_mask_for_one_wait_##way) { try_mask_of_wait(way); }

MASKED_WAIT(by_sigsuspend)
MASKED_WAIT(by_ppoll)
MASKED_WAIT(by_pselect)
MASKED_WAIT(by_epoll_pwait)
MASKED_WAIT(by_epoll_pwait2)
MASKED_WAIT(by_inline_ppoll)

MODEL_CHECK(sigpause_releases_one_signal) {
    record(SIGUSR1, 0);
    sighold(SIGUSR1);
    sighold(SIGUSR2);
    pthread_t self = pthread_self();
    const pthread_t sender = start(signal_later, &self);
    SEE(sigpause(SIGUSR1));
    finish(sender);
    see_recorded();
    see_masks();
}

MODEL_CHECK(a_ready_descriptor_wins_over_a_pending_signal) {
    int ends[2];
    MUST(pipe(ends) == 0);
    record(SIGUSR1, 0);
    block(SIGUSR1);
    raise(SIGUSR1);
    SEE(ppoll(&(struct pollfd){ends[1], POLLOUT, 0}, 1, NULL, ONLY(0)));
    see_recorded();
    SEE(ppoll(&(struct pollfd){ends[0], POLLIN, 0}, 1, SPAN(0), ONLY(0)));
    see_recorded();
}

MODEL_CHECK(an_ignored_signal_does_not_end_a_wait_that_unblocks_it) {
    block(SIGWINCH);
    raise(SIGWINCH);
    SEE(ppoll(NULL, 0, SPAN(BRIEF), ONLY(0)));
    see_masks();
}

static void *wait_under_a_mask(void *end) {
    thread_role = "waiter";
    sem_post(&ready);
    SEE(TEMP_FAILURE_RETRY(
        ppoll(&(struct pollfd){*(int *)end, POLLIN, 0}, 1, NULL, ONLY(SIGUSR1))));
    SEE(blocked_now());
    SEE(recorded_count());
    return NULL;
}

MODEL_CHECK(a_signal_that_a_wait_masks_comes_after_it) {
    int ends[2];
    MUST(pipe(ends) == 0);
    record(SIGUSR1, 0);
    const pthread_t thread = start(wait_under_a_mask, &ends[0]);
    await(&ready);
    nap();
    pthread_kill(thread, SIGUSR1);
    MUST(write(ends[1], "x", 1) == 1);
    finish(thread);
}

static sigjmp_buf landing;

static void jump_out(int number) { siglongjmp(landing, number); }

static void try_jump(int saves_mask) {
    handle(SIGUSR1, jump_out, 0);
    block(SIGHUP);
    if (sigsetjmp(landing, saves_mask) == 0) {
        unblock(SIGHUP);
        raise(SIGUSR1);
        note("no jump");
    }
    see_masks();
    on_a_thread(see_own_masks, NULL);
}

MODEL_CHECK(a_jump_restores_a_saved_mask) { try_jump(1); }

MODEL_CHECK(a_jump_keeps_the_handlers_mask_if_none_was_saved) { try_jump(0); }

MODEL_CHECK(a_handler_jumps_out_of_a_blocked_call) {
    static int ends[2];
    static pthread_t self, sender;
    MUST(pipe(ends) == 0);
    self = pthread_self();
    handle(SIGUSR1, jump_out, SA_RESTART);
    block(SIGUSR1);
    for (volatile int round = 0; round < 3; round++) {
        sender = start(signal_later, &self);
        if (sigsetjmp(landing, 1) == 0) {
            unblock(SIGUSR1);
            SEE(read(ends[0], &(char){0}, 1));
        }
        finish(sender);
        see_masks();
    }
    MUST(write(ends[1], "x", 1) == 1);
    SEE(read(ends[0], &(char){0}, 1));
}

static ucontext_t outer, inner;

static void run_fiber(void) {
    raise(SIGUSR1);
    nap();
    see_masks();
    swapcontext(&inner, &outer);
    see_masks();
    on_a_thread(see_own_masks, NULL);
}

static void make_fiber(void) {
    static char stack[1 << 16];
    record(SIGUSR1, 0);
    getcontext(&inner);
    inner.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    inner.uc_link = &outer;
    sigaddset(&inner.uc_sigmask, SIGUSR1);
    sigaddset(&inner.uc_sigmask, SIGSYS);
    makecontext(&inner, run_fiber, 0);
}

static void *resume_fiber(void *unused) {
    swapcontext(&outer, &inner);
    see_recorded();
    see_masks();
    return unused;
}

MODEL_CHECK(a_context_carries_its_mask) {
    make_fiber();
    resume_fiber(NULL);
    resume_fiber(NULL);
}

MODEL_CHECK(a_context_moves_to_another_thread) {
    make_fiber();
    resume_fiber(NULL);
    on_a_thread(resume_fiber, NULL);
}

static void block_on_return(int number, siginfo_t *info, void *context) {
    sigset_t *const mask = &((ucontext_t *)context)->uc_sigmask;
    note("signal %d, %d interrupted mask %lx", number, info->si_signo, bits_of(mask));
    sigaddset(mask, SIGUSR2);
    block(SIGHUP);
}

MODEL_CHECK(a_handler_sets_the_mask_only_through_its_context) {
    const struct sigaction action = {.sa_sigaction = block_on_return, .sa_flags = SA_SIGINFO};
    sigaction(SIGUSR1, &action, NULL);
    block(SIGTERM);
    raise(SIGUSR1);
    see_masks();
}

MODEL_CHECK(the_context_of_a_suspended_thread_holds_its_former_mask) {
    const struct sigaction action = {.sa_sigaction = block_on_return, .sa_flags = SA_SIGINFO};
    sigaction(SIGUSR1, &action, NULL);
    block(SIGUSR1);
    raise(SIGUSR1);
    SEE(sigsuspend(ONLY(SIGTERM)));
    see_masks();
}

MODEL_CHECK(a_call_that_was_jumped_out_of_lets_go_of_its_pipe) {
    static int ends[2];
    MUST(pipe(ends) == 0);
    handle(SIGALRM, jump_out, 0);
    if (sigsetjmp(landing, 1) == 0) {
        ualarm(2000, 0);
        SEE(read(ends[0], &(char){0}, 1));
    }
    close(ends[0]);
    struct pollfd watch = {ends[1], POLLOUT, 0};
    SEE(poll(&watch, 1, 0));
    SEE(watch.revents);
}
