#include "harness/sched/model/signals/actions.h"

#include "harness/sched/model/processes/overtime.h"
#include "harness/sched/model/signals/held.h"
#include "harness/sched/watch/crash.h"
#include "harness/sched/watch/reentry.h"

#include <ucontext.h>

static atomic_flag lock = ATOMIC_FLAG_INIT;
/* `lock` guards changes to these. An entry counts only while the kernel has a handler of ours. */
static kernel_action actions[NSIG];
static void (*trap_handler)(int, siginfo_t *, void *);

static bool is_function(const kernel_action *action) {
    return action->handler != SIG_DFL && action->handler != SIG_IGN;
}

static bool is_kept_for_traps(int number) { return number == TRAP_SIGNAL && trap_handler != NULL; }

static long read_action(int number, kernel_action *action) {
    const long result = KERNEL(rt_sigaction, number, NULL, action, sizeof(signal_set));
    if (result == 0 && (action->informed_handler == signal_arrives || is_kept_for_traps(number))) {
        *action = actions[number];
    }
    return result;
}

static long write_action(int number, const kernel_action *wanted) {
    const bool is_ours =
        is_crash_signal(number) ||
        (sched.options.controlled && is_function(wanted) && !is_libcs_signal(number));
    if (!is_ours) {
        return KERNEL(rt_sigaction, number, wanted, NULL, sizeof(signal_set));
    }
    actions[number] = *wanted;
    if (is_kept_for_traps(number)) {
        return 0;
    }
    if (wanted->handler == SIG_IGN) {
        KERNEL(rt_sigaction, number, wanted, NULL, sizeof(signal_set)); /* drops what is pending */
    }
    const unsigned long flags = is_function(wanted) ? wanted->flags & ~(unsigned long)SA_RESETHAND
                                                    : SA_NODEFER | SA_RESTART;
    return install_handler(number, signal_arrives, flags, for_the_kernel(wanted->mask));
}

int change_action(int number, const kernel_action *wanted, kernel_action *before) {
    if (number == PROBE_SIGNAL) {
        probe_share_with(wanted, before);
        return 0;
    }
    kernel_action current = {0};
    /* Under control the turn guards the table, and a handler may well change an action. */
    const bool locks = !sched.options.controlled;
    signal_set usual = 0;
    if (locks) {
        KERNEL(rt_sigprocmask, SIG_SETMASK, &(signal_set){EVERY_SIGNAL}, &usual, sizeof usual);
        raw_lock(&lock);
    }
    long result = read_action(number, &current);
    if (result == 0 && wanted != NULL) {
        kernel_action allowed = *wanted;
        allowed.mask &= ~UNBLOCKABLE_SIGNALS;
        allowed.flags &= (uint32_t)~SA_INTERRUPT; /* the kernel drops it too */
        result = write_action(number, &allowed);
    }
    if (locks) {
        raw_unlock(&lock);
        KERNEL(rt_sigprocmask, SIG_SETMASK, &usual, NULL, sizeof usual);
    }
    if (result == 0 && wanted != NULL && fate_of_signal(number) == SIGNAL_IS_DROPPED) {
        drop_held_signals(number);
    }
    if (result == 0 && wanted != NULL && is_function(wanted) && !is_function(&current) &&
        controlled_thread() != NULL) {
        timers_of_signals.was_ignored(number);
    }
    if (result == 0 && before != NULL) {
        *before = current;
    }
    return (int)-result;
}

void actions_install(void) {
    for (int number = 1; number < NSIG; number++) {
        kernel_action current = {0};
        if (!is_libcs_signal(number) && read_action(number, &current) == 0 &&
            (is_function(&current) || is_crash_signal(number))) {
            write_action(number, &current);
        }
    }
}

void actions_keep_trap_signal(void (*on_trap)(int, siginfo_t *, void *)) {
    install_handler(TRAP_SIGNAL, on_trap, SA_NODEFER | SA_RESTART, 0);
    trap_handler = on_trap;
}

void actions_give_back(void) {
    for (int number = 1; number < NSIG; number++) {
        kernel_action asked = {0};
        if (!is_libcs_signal(number) && read_action(number, &asked) == 0 &&
            (is_function(&asked) || is_crash_signal(number))) {
            KERNEL(rt_sigaction, number, &asked, NULL, sizeof(signal_set));
        }
    }
    trap_handler = NULL;
}

signal_fate fate_of_signal(int number) {
    kernel_action action = {0};
    read_action(number, &action);
    if (is_function(&action)) {
        return (action.flags & SA_RESTART) != 0 ? SIGNAL_RESTARTS_CALLS : SIGNAL_ENDS_CALLS;
    }
    const bool is_harmless =
        number == SIGCHLD || number == SIGURG || number == SIGWINCH || number == SIGCONT;
    return action.handler == SIG_IGN || is_harmless ? SIGNAL_IS_DROPPED : SIGNAL_ACTS_ON_PROCESS;
}

static void call_handler(const kernel_action *action, siginfo_t *details, ucontext_t *context) {
    if ((action->flags & SA_RESETHAND) != 0) {
        kernel_action reset = *action;
        reset.handler = SIG_DFL;
        change_action(details->si_signo, &reset, NULL);
    }
    /* As from the kernel, a handler gets all three arguments whether or not it asked for them. */
    action->informed_handler(details->si_signo, details, context);
}

/* A handler may leave by longjmp, so nothing is left in a state that only a return would mend. */
static void run_in_turn(thread *self, const kernel_action *action, siginfo_t *details,
                        ucontext_t *context) {
    signal_state *const state = signal_state_of(self);
    signal_set *const interrupted_mask = (signal_set *)&context->uc_sigmask;
    const signal_set unseen_before = state->mask & ~for_the_kernel(state->mask);
    const bool was_inviting = state->invites;
    const step interrupted = self->next;
    const call_route route = self->route;
    const uint32_t steps = self->decisions;

    state->mask = *interrupted_mask | unseen_before | action->mask |
                  ((action->flags & SA_NODEFER) != 0 ? 0 : bit_of(details->si_signo));
    state->invites = false;
    if (is_kept_for_traps(details->si_signo)) {
        KERNEL(rt_sigprocmask, SIG_BLOCK, &(signal_set){for_the_kernel(action->mask)}, NULL,
               sizeof(signal_set));
    }
    /* In sigsuspend and its kin, the first handler returns to the mask from before the call. */
    const swapped_mask swap = state->swap;
    const bool ends_swap = swap.is_on && *interrupted_mask == for_the_kernel(swap.temporary);
    const signal_set unseen_after =
        ends_swap ? swap.usual & ~for_the_kernel(swap.usual) : unseen_before;
    *interrupted_mask = ends_swap ? for_the_kernel(swap.usual) : *interrupted_mask;
    state->swap.is_on = false;
    self->route = (call_route){0};
    pass_on_process_signals();
    timers_of_signals.taken(details);
    sched_trace(EVENT_STEP, "gets signal %d", details->si_signo);
    const reentry_watch outer = reentry_enter_handler(
        !ends_swap && details->si_signo == sched.record->sweep.terms.stop_signal);
    call_handler(action, details, context);
    reentry_leave_handler(&outer);

    state->swap = ends_swap ? (swapped_mask){0} : swap;
    state->mask = *interrupted_mask | unseen_after;
    *interrupted_mask = for_the_kernel(*interrupted_mask);
    state->invites = was_inviting;
    state->handler_acted |= self->decisions != steps;
    self->next = interrupted;
    self->route = route;
    set_interruption(self, BY_SIGNAL, held_signals(self) != 0);
    pass_on_process_signals();
}

/* Anywhere else the thread lacks the turn, or the model is halfway through a call. */
static bool may_run_handler(const thread *self, const ucontext_t *context) {
    return self != NULL && !self->inside &&
           (signal_state_of(self)->invites || !is_harness_code(program_counter_of(context)));
}

void signal_arrives(int number, siginfo_t *details, void *context) {
    const kernel_action action = actions[number];
    const bool is_fault = is_crash_signal(number) && details->si_code > 0;
    thread *const self = this_thread;
    const bool is_blocked = self != NULL && is_kept_for_traps(number) &&
                            (signal_state_of(self)->mask & bit_of(number)) != 0;
    const bool is_unwatched = !sched.options.controlled || (is_fault && managed_thread() == NULL);
    const bool lacks_turn =
        is_function(&action) && !is_unwatched && !may_run_handler(self, context);
    if (!is_fault && (is_blocked || lacks_turn)) {
        hold_signal(self, details);
    } else if (!is_function(&action)) {
        if (number != SIGSEGV && number != SIGBUS) {
            end_overtime();
        }
        if (is_fault || action.handler == SIG_DFL) {
            stop_at_crash(details, context);
        }
    } else if (is_unwatched) {
        call_handler(&action, details, context);
    } else {
        run_in_turn(self, &action, details, context);
    }
}
