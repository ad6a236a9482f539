/*
 * Signals within the process. Under control, a thread raises a signal that was sent to it when its
 * turn comes, so the handler runs like any other code. A blocked signal is left with the kernel.
 */
#include "harness/sched/entry/interpose.h"

#include <unistd.h>

typedef struct signal_state {
    uint64_t blocked;
    uint64_t pending;
    bool handler_acted;         /* a signal handler has taken a step on this thread */
    unsigned interrupted_calls; /* that a signal handler made fail with EINTR */
} signal_state;

static signal_state states[MAX_THREADS];

void signals_add_thread(const thread *added, const thread *parent) {
    states[added->slot] =
        (signal_state){.blocked = parent != NULL ? states[parent->slot].blocked : 0};
}

bool sched_handler_acted(void) {
    return this_thread != NULL && states[this_thread->slot].handler_acted;
}

unsigned sched_interrupted_calls(void) {
    return this_thread != NULL ? states[this_thread->slot].interrupted_calls : 0;
}

void forget_interrupted_call(const thread *self) { states[self->slot].interrupted_calls--; }

static uint64_t bit_of(int number) { return UINT64_C(1) << (number - 1); }

static uint64_t bits_of(const sigset_t *set) { return *(const uint64_t *)set; }

static bool is_ignored(int number, const struct sigaction *action) {
    return action->sa_handler == SIG_IGN ||
           (action->sa_handler == SIG_DFL &&
            (number == SIGCHLD || number == SIGURG || number == SIGWINCH || number == SIGCONT));
}

/* Runs the handlers of pending signals. True if they interrupt a wait of this kind. */
static bool deliver_signals(thread *self, signal_effect effect) {
    const step interrupted = self->next;
    const int saved = errno;
    bool interrupts = false;
    while (states[self->slot].pending != 0) {
        const int number = __builtin_ctzll(states[self->slot].pending) + 1;
        states[self->slot].pending &= ~bit_of(number);
        set_interruption(self, BY_SIGNAL, states[self->slot].pending != 0);
        struct sigaction action = {0};
        REAL(sigaction)(number, NULL, &action);
        if (is_ignored(number, &action)) {
            continue;
        }
        interrupts |= effect == SIGNAL_INTERRUPTS || (effect == SIGNAL_INTERRUPTS_UNLESS_RESTART &&
                                                      (action.sa_flags & SA_RESTART) == 0);
        sched_trace(EVENT_STEP, "gets signal %d", number);
        const uint32_t steps = self->decisions;
        REAL(pthread_kill)(pthread_self(), number);
        states[self->slot].handler_acted |= self->decisions != steps;
    }
    self->next = interrupted;
    errno = saved;
    return interrupts;
}

static bool wakes(const thread *waiter, const blocker *wait) {
    (void)waiter;
    (void)wait;
    return true;
}

static wait_end act_in_wait(thread *self, const blocker *wait, bool is_over) {
    const bool interrupts = deliver_signals(self, wait->on_signal) && !is_over;
    states[self->slot].interrupted_calls += interrupts;
    return interrupts ? WAIT_INTERRUPTED : WAIT_READY;
}

static void act_at_step(thread *self) { deliver_signals(self, SIGNAL_IS_HANDLED); }

const interrupter signal_interrupter = {wakes, act_in_wait, act_at_step};

static void wake_signal_waiters(thread *self) {
    descriptors_changed();
    wake_waiters(self, STEP_SIGNAL_WAIT, NULL, UINT32_MAX);
}

static int send_now(thread *self, thread *receiver, int number) {
    if (number < 0 || number >= NSIG) {
        return EINVAL;
    }
    if (number == 0 || receiver->ended) {
        return 0;
    }
    if ((states[receiver->slot].blocked & bit_of(number)) != 0 || number == SIGKILL) {
        wake_signal_waiters(self);
        return RAW(pthread_kill)(receiver->handle, number);
    }
    states[receiver->slot].pending |= bit_of(number);
    set_interruption(receiver, BY_SIGNAL, true);
    if (receiver == self) {
        deliver_signals(self, SIGNAL_IS_HANDLED);
    }
    return 0;
}

int signal_thread(thread *self, thread *receiver, int number, const void *site) {
    take_step(self, STEP_KILL, receiver, site);
    if (receiver->joined) {
        stop_at_misuse(self, "sends a signal to thread %u, which is gone", receiver->id);
    }
    return send_now(self, receiver, number);
}

INTERPOSE int pthread_kill(pthread_t handle, int number) {
    thread *const self = controlled_thread();
    thread *const receiver = self != NULL ? thread_with_handle(handle) : NULL;
    return receiver != NULL ? signal_thread(self, receiver, number, CALLER)
                            : REAL(pthread_kill)(handle, number);
}

INTERPOSE int raise(int number) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        return REAL(raise)(number);
    }
    const int error = signal_thread(self, self, number, CALLER);
    return error == 0 ? 0 : fail_with(error);
}

INTERPOSE int kill(pid_t process, int number) {
    thread *const self = controlled_thread();
    if (self == NULL || process != getpid() || number <= 0 || number >= NSIG) {
        return REAL(kill)(process, number);
    }
    take_step(self, STEP_KILL, NULL, CALLER);
    static thread *receivers[MAX_THREADS];
    unsigned count = 0;
    for (unsigned i = 0; i < sched.live_count; i++) {
        if ((states[sched.live[i]->slot].blocked & bit_of(number)) == 0) {
            receivers[count++] = sched.live[i];
        }
    }
    if (count > 0) {
        return send_now(self, receivers[decide_value(self, count)], number);
    }
    wake_signal_waiters(self);
    return RAW(kill)(process, number);
}

void signal_from_kernel(int number) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        if ((states[sched.live[i]->slot].blocked & bit_of(number)) == 0) {
            states[sched.live[i]->slot].pending |= bit_of(number);
            set_interruption(sched.live[i], BY_SIGNAL, true);
            return;
        }
    }
    wake_signal_waiters(this_thread);
    RAW(kill)(getpid(), number);
}

INTERPOSE int pthread_sigmask(int how, const sigset_t *set, sigset_t *before) {
    thread *const self = managed_thread();
    if (self == NULL || set == NULL) {
        return REAL(pthread_sigmask)(how, set, before);
    }
    sigset_t wanted = *set;
    sigdelset(&wanted, PROBE_SIGNAL);
    /* First, since lifting the mask runs handlers at once. */
    const uint64_t bits = bits_of(&wanted) & ~bit_of(SIGKILL);
    states[self->slot].blocked = how == SIG_BLOCK     ? states[self->slot].blocked | bits
                                 : how == SIG_UNBLOCK ? states[self->slot].blocked & ~bits
                                 : how == SIG_SETMASK ? bits
                                                      : states[self->slot].blocked;
    const uint32_t steps = self->decisions;
    const int error = REAL(pthread_sigmask)(how, &wanted, before);
    states[self->slot].handler_acted |= self->decisions != steps;
    return error;
}

INTERPOSE int sigprocmask(int how, const sigset_t *set, sigset_t *before) {
    const int error = pthread_sigmask(how, set, before);
    return error == 0 ? 0 : fail_with(error);
}

bool signal_mask_swap(thread *self, const sigset_t *mask, sigset_t *usual) {
    sigset_t pending;
    RAW(sigpending)(&pending);
    const bool releases_one =
        (bits_of(&pending) & states[self->slot].blocked & ~bits_of(mask)) != 0;
    pthread_sigmask(SIG_SETMASK, mask, usual);
    states[self->slot].interrupted_calls += releases_one;
    return releases_one;
}

static int await_handler(thread *self, const sigset_t *mask, const void *site) {
    take_step(self, STEP_SLEEP, NULL, site);
    sigset_t usual;
    if (mask == NULL || !signal_mask_swap(self, mask, &usual)) {
        blocker wait = {.until = NO_DEADLINE,
                        .on_signal = SIGNAL_INTERRUPTS,
                        .cancellable = true,
                        .on_kernel = true};
        block_on(self, &wait);
    }
    if (mask != NULL) {
        pthread_sigmask(SIG_SETMASK, &usual, NULL);
    }
    cancellation_point(self);
    return fail_with(EINTR);
}

INTERPOSE int pause(void) {
    thread *const self = controlled_thread();
    return self != NULL ? await_handler(self, NULL, CALLER) : REAL(pause)();
}

INTERPOSE int sigsuspend(const sigset_t *mask) {
    thread *const self = controlled_thread();
    return self != NULL ? await_handler(self, mask, CALLER) : REAL(sigsuspend)(mask);
}

static int take_signal(const sigset_t *set, siginfo_t *details, const struct timespec *timeout,
                       const void *site) {
    sigset_t wanted = *set;
    sigdelset(&wanted, PROBE_SIGNAL);
    thread *const self = controlled_thread();
    if (self == NULL) {
        WATCHDOG_AWAITS(timeout != NULL ? nanoseconds_of(timeout) : FOREVER);
        return RAW(sigtimedwait)(&wanted, details, timeout);
    }
    take_step(self, STEP_SIGNAL_WAIT, NULL, site);
    const deadline until = timeout != NULL ? deadline_after(nanoseconds_of(timeout)) : NO_DEADLINE;
    for (;;) {
        cancellation_point(self);
        const int number = RAW(sigtimedwait)(&wanted, details, &(struct timespec){0});
        if (number > 0) {
            return number;
        }
        blocker wait = {
            .until = until, .on_signal = SIGNAL_INTERRUPTS, .cancellable = true, .on_kernel = true};
        const wait_end end = block_on(self, &wait);
        if (end == WAIT_TIMED_OUT || end == WAIT_INTERRUPTED) {
            return fail_with(end == WAIT_TIMED_OUT ? EAGAIN : EINTR);
        }
    }
}

INTERPOSE int sigtimedwait(const sigset_t *set, siginfo_t *details,
                           const struct timespec *timeout) {
    return take_signal(set, details, timeout, CALLER);
}

INTERPOSE int sigwaitinfo(const sigset_t *set, siginfo_t *details) {
    return take_signal(set, details, NULL, CALLER);
}

INTERPOSE int sigwait(const sigset_t *set, int *number) {
    do {
        *number = take_signal(set, NULL, NULL, CALLER);
    } while (*number < 0 && errno == EINTR);
    return *number < 0 ? errno : 0;
}
