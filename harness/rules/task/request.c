#include "harness/rules/task/request.h"

#include <signal.h>

/* The flag's type is the target's secret. An exchange is what helgrind takes for atomic. */
static void set_flag(uint8_t value) {
    const lc_task_flag flag = task_adapter()->flag;
    if (flag.size == sizeof(uint8_t)) {
        (void)__atomic_exchange_n((uint8_t *)flag.address, value, __ATOMIC_SEQ_CST);
    } else if (flag.size == sizeof(uint16_t)) {
        (void)__atomic_exchange_n((uint16_t *)flag.address, value, __ATOMIC_SEQ_CST);
    } else if (flag.size == sizeof(uint32_t)) {
        (void)__atomic_exchange_n((uint32_t *)flag.address, value, __ATOMIC_SEQ_CST);
    } else if (flag.size == sizeof(uint64_t)) {
        (void)__atomic_exchange_n((uint64_t *)flag.address, value, __ATOMIC_SEQ_CST);
    }
}

static bool flag_is_set(void) {
    const lc_task_flag flag = task_adapter()->flag;
    for (size_t i = 0; i < flag.size; i++) {
        if (__atomic_load_n((const uint8_t *)flag.address + i, __ATOMIC_SEQ_CST) != 0) {
            return true;
        }
    }
    return false;
}

bool request_can_be_read(void) {
    const lc_task_adapter *task = task_adapter();
    return task->flag.address != NULL || task->is_cancelled != NULL ||
           lc_promises(LC_STOPS_ON_PTHREAD_CANCEL);
}

bool request_is_bare_signal(void) {
    return task_adapter()->cancel == NULL && !request_can_be_read();
}

void request_clear_flag(void) { set_flag(0); }

static void on_signal(int number) {
    (void)number;
    if (task_adapter()->cancel == NULL) {
        set_flag(1);
    }
}

void request_catch_signal(void) {
    const int number = task_adapter()->signal;
    struct sigaction action;
    if (number != 0 && sigaction(number, NULL, &action) == 0 &&
        (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN)) {
        sigaction(number, &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
}

void request_send(pthread_t thread, void *state) {
    const lc_task_adapter *task = task_adapter();
    if (task->cancel != NULL) {
        lc_expect("cancel returns");
        task->cancel(state);
        lc_expect(NULL);
    } else if (task->signal == 0) {
        set_flag(1);
    }
    if (task->signal != 0) {
        request_catch_signal();
        pthread_kill(thread, task->signal);
    }
    if (lc_promises(LC_STOPS_ON_PTHREAD_CANCEL)) {
        pthread_cancel(thread);
    }
}

/* What a handler reads, the task has not seen. A handler runs with its signal blocked. */
static bool may_be_a_late_handler(void) {
    const lc_task_adapter *task = task_adapter();
    sigset_t blocked;
    return task->signal != 0 && (task->cancel != NULL || lc_limited(LC_NEEDS_REPEATED_SIGNAL)) &&
           pthread_sigmask(SIG_BLOCK, NULL, &blocked) == 0 &&
           sigismember(&blocked, task->signal) == 1;
}

bool request_is_being_checked(void) {
    const void *flag = task_adapter()->flag.address;
    return flag != NULL && lc_step_reads(flag);
}

bool request_is_being_read(void) {
    return request_is_being_checked() && flag_is_set() && !may_be_a_late_handler();
}

static bool signal_is_pending(int number) {
    sigset_t pending;
    return number != 0 && sigpending(&pending) == 0 && sigismember(&pending, number) == 1;
}

bool request_stands(void *state, bool cancellable) {
    const lc_task_adapter *task = task_adapter();
    lc_step(); /* lets a handler run whose signal came at the very end */
    if ((cancellable && lc_promises(LC_STOPS_ON_PTHREAD_CANCEL)) ||
        signal_is_pending(task->signal)) {
        return true;
    }
    return task->is_cancelled != NULL ? task->is_cancelled(state) : flag_is_set();
}
