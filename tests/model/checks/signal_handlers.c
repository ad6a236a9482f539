/* Actions and their flags, other stacks, and programs that handle their own crashes. */
#include "tests/model/kit/signals.h"

#include <setjmp.h>
#include <sys/mman.h>
#include <ucontext.h>

static void see_action(int number) {
    struct sigaction action;
    MUST(sigaction(number, NULL, &action) == 0);
    note("default %d, recording %d, flags %x, mask %lx", action.sa_handler == SIG_DFL,
         action.sa_sigaction == record_signal, action.sa_flags, bits_of(&action.sa_mask));
}

MODEL_CHECK(an_action_reads_back_as_it_was_set) {
    const int numbers[] = {SIGUSR1, SIGSYS, SIGSEGV, SIGABRT, SIGRTMAX - 2};
    struct sigaction action = {.sa_sigaction = record_signal,
                               .sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        sigaction(numbers[i], &action, NULL);
        see_action(numbers[i]);
    }
}

MODEL_CHECK(some_actions_cannot_be_set) {
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    SEE(sigaction(SIGKILL, &ignore, NULL));
    SEE(sigaction(SIGSTOP, &ignore, NULL));
    SEE(sigaction(0, &ignore, NULL));
    SEE(sigaction(32, &ignore, NULL));
    SEE(sigaction(65, &ignore, NULL));
    SEE(sigaction(SIGKILL, NULL, &(struct sigaction){0}));
}

MODEL_CHECK(a_handler_runs_under_its_own_mask) {
    struct sigaction action = {.sa_sigaction = record_signal, .sa_flags = SA_SIGINFO};
    sigfillset(&action.sa_mask);
    sigaction(SIGUSR1, &action, NULL);
    raise(SIGUSR1);
    see_recorded();
    see_masks();
}

MODEL_CHECK(an_action_resets_itself) {
    record(SIGWINCH, SA_RESETHAND);
    raise(SIGWINCH);
    raise(SIGWINCH);
    see_recorded();
    see_action(SIGWINCH);
}

static void raise_again(int number) {
    static int calls;
    const int call = ++calls;
    note("enters %d", call);
    if (call < 3) {
        raise(number);
    }
    note("leaves %d", call);
}

MODEL_CHECK(a_handler_defers_its_own_signal) {
    handle(SIGUSR1, raise_again, 0);
    raise(SIGUSR1);
}

MODEL_CHECK(a_handler_nests_if_asked_to) {
    handle(SIGUSR1, raise_again, SA_NODEFER);
    raise(SIGUSR1);
}

static void do_nothing(int number) { (void)number; }

MODEL_CHECK(the_old_calls_set_their_own_flags) {
    signal(SIGUSR1, do_nothing);
    see_action(SIGUSR1);
    siginterrupt(SIGUSR1, 1);
    see_action(SIGUSR1);
    sysv_signal(SIGUSR2, do_nothing);
    see_action(SIGUSR2);
    raise(SIGUSR2);
    see_action(SIGUSR2);
}

MODEL_CHECK(a_raw_call_sees_and_sets_the_action) {
    struct {
        void *handler;
        unsigned long flags;
        void *restorer;
        unsigned long mask;
    } action;
    record(SIGUSR1, 0);
    SEE(syscall(SYS_rt_sigaction, SIGUSR1, NULL, &action, 8));
    HOLDS(action.handler == (void *)record_signal);
    SEE(inline_syscall(SYS_rt_sigaction, (long[6]){SIGSYS, (long)&action, 0, 8}));
    see_action(SIGSYS);
    raise(SIGSYS);
    see_recorded();
}

static char other_stack[1 << 17];

static void see_stack(int number) {
    stack_t current;
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    sigaltstack(NULL, &current);
    note("signal %d, flags %x, size %zu, on the other stack %d", number, current.ss_flags,
         current.ss_size, here - (uintptr_t)other_stack < sizeof other_stack);
}

static void use_other_stack(int flags) {
    const stack_t stack = {.ss_sp = other_stack, .ss_size = sizeof other_stack, .ss_flags = flags};
    MUST(sigaltstack(&stack, NULL) == 0);
}

static void *see_own_stack(void *unused) {
    see_stack(0);
    return unused;
}

MODEL_CHECK(a_new_thread_has_no_other_stack) {
    use_other_stack(0);
    on_a_thread(see_own_stack, NULL);
}

PROGRAM_CHECK(a_program_starts_without_another_stack) { see_stack(0); }

MODEL_CHECK(a_handler_runs_on_the_other_stack_only_if_asked_to) {
    use_other_stack(0);
    handle(SIGUSR1, see_stack, SA_ONSTACK);
    handle(SIGUSR2, see_stack, 0);
    raise(SIGUSR1);
    raise(SIGUSR2);
    SEE(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL));
    raise(SIGUSR1);
    SEE(sigaltstack(&(stack_t){.ss_sp = other_stack, .ss_size = 16}, NULL));
}

static void change_stack(int number) {
    SEE(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL));
    nap();
    see_stack(number);
}

MODEL_CHECK(a_stack_in_use_cannot_be_changed) {
    use_other_stack(0);
    handle(SIGUSR1, change_stack, SA_ONSTACK);
    raise(SIGUSR1);
    see_stack(0);
}

MODEL_CHECK(a_stack_disarms_itself_for_the_handler) {
    use_other_stack((int)(1U << 31)); /* SS_AUTODISARM */
    handle(SIGUSR1, see_stack, SA_ONSTACK);
    raise(SIGUSR1);
    see_stack(0);
}

static void *suspend_with_other_stack(void *unused) {
    use_other_stack(0);
    sigsuspend(ONLY(0));
    return unused;
}

MODEL_CHECK(a_waiting_thread_handles_on_its_other_stack) {
    handle(SIGUSR1, see_stack, SA_ONSTACK);
    block(SIGUSR1);
    const pthread_t thread = start(suspend_with_other_stack, NULL);
    nap();
    pthread_kill(thread, SIGUSR1);
    finish(thread);
}

static void call_the_system(int number) {
    MUST(poll(NULL, 0, 1) == 0);
    note("signal %d, own id %d", number, inline_syscall(SYS_getpid, (long[6]){0}) == getpid());
}

/* The size that programs had for years, above a page that faults. */
MODEL_CHECK(a_handler_makes_calls_on_a_small_stack) {
    const size_t size = 8192 + (size_t)sysconf(_SC_MINSIGSTKSZ);
    char *const area = mmap(NULL, size + 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    MUST(mprotect(area + 4096, size, PROT_READ | PROT_WRITE) == 0);
    MUST(sigaltstack(&(stack_t){.ss_sp = area + 4096, .ss_size = size}, NULL) == 0);
    call_the_system(0); /* binds the symbols, which takes stack */
    handle(SIGUSR1, call_the_system, SA_ONSTACK);
    raise(SIGUSR1);
}

static int ends[2];

static void wait_in_handler(int number) {
    sem_post(&ready);
    note("signal %d read %zd", number, read(ends[0], &(char){0}, 1));
}

MODEL_CHECK(a_handler_blocks_while_its_thread_is_blocked) {
    MUST(pipe(ends) == 0);
    handle(SIGUSR1, wait_in_handler, 0);
    const pthread_t thread = start(stand_by, NULL);
    await(&ready);
    nap();
    pthread_kill(thread, SIGUSR1);
    await(&ready);
    sem_post(&go);
    nap();
    MUST(write(ends[1], "x", 1) == 1);
    finish(thread);
}

static void write_to_self(int number) { MUST(write(ends[1], &number, 1) == 1); }

MODEL_CHECK(a_restarted_read_gets_what_the_handler_wrote) {
    char byte = 0;
    MUST(pipe(ends) == 0);
    handle(SIGALRM, write_to_self, SA_RESTART);
    ualarm(1000, 0);
    SEE(read(ends[0], &byte, 1));
    SEE(byte);
}

static void park(int number) {
    (void)number;
    sem_post(&ready);
    sigset_t others;
    sigfillset(&others);
    sigdelset(&others, SIGUSR2);
    sigsuspend(&others);
}

static atomic_long laps;
static atomic_bool is_over;

static void *run_laps(void *unused) {
    while (!is_over) {
        laps++;
        sched_yield();
    }
    return unused;
}

MODEL_CHECK(a_collector_stops_and_resumes_a_thread) {
    handle(SIGUSR1, park, SA_RESTART);
    handle(SIGUSR2, do_nothing, SA_RESTART);
    block(SIGUSR2);
    const pthread_t thread = start(run_laps, NULL);
    pthread_kill(thread, SIGUSR1);
    await(&ready);
    const long stopped_at = laps;
    nap();
    HOLDS(laps == stopped_at);
    is_over = true;
    pthread_kill(thread, SIGUSR2);
    finish(thread);
}

static sigjmp_buf landing;
static char *volatile page;

static void escape(int number, siginfo_t *info, void *context) {
    (void)context;
    note("signal %d, code %d, at the page %d", number, info->si_code, info->si_addr == page);
    siglongjmp(landing, 1);
}

static void survive(int number, void (*crash)(void)) {
    const struct sigaction action = {.sa_sigaction = escape, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(number, &action, NULL);
    for (volatile int round = 0; round < 2; round++) {
        if (sigsetjmp(landing, 1) == 0) {
            crash();
            note("no crash");
        }
        nap();
    }
    see_masks();
}

static void touch_page(void) { *page = 1; }
static void trap(void) { __asm__ volatile("ud2"); }
static void hit_breakpoint(void) { __asm__ volatile("int3"); }
static void divide_by_zero(void) {
    __asm__ volatile("xor %%ecx, %%ecx; div %%ecx" ::: "eax", "ecx", "edx");
}

static void protect_page(void) {
    page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

MODEL_CHECK(a_program_survives_a_bad_access) {
    protect_page();
    survive(SIGSEGV, touch_page);
}

MODEL_CHECK(a_program_survives_a_bus_error) {
    page = mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, scratch_file(), 0);
    survive(SIGBUS, touch_page);
}

MODEL_CHECK(a_program_survives_a_bad_instruction) { survive(SIGILL, trap); }

MODEL_CHECK(a_program_survives_a_breakpoint) { survive(SIGTRAP, hit_breakpoint); }

MODEL_CHECK(a_program_survives_a_division_by_zero) { survive(SIGFPE, divide_by_zero); }

MODEL_CHECK(a_program_survives_abort) { survive(SIGABRT, abort); }

static void mend_page(int number) {
    note("signal %d mends %d", number, mprotect(page, 4096, PROT_READ | PROT_WRITE));
}

static void *touch_on_a_thread(void *unused) {
    touch_page();
    return unused;
}

MODEL_CHECK(a_handler_mends_a_fault_and_returns) {
    protect_page();
    handle(SIGSEGV, mend_page, 0);
    on_a_thread(touch_on_a_thread, NULL);
    SEE(*page);
}

static void skip_instruction(int number, siginfo_t *info, void *context) {
    greg_t *const place = &((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    note("signal %d at its instruction %d", number, (greg_t)info->si_addr == *place);
    *place += 2;
}

MODEL_CHECK(a_handler_moves_the_program_on) {
    const struct sigaction action = {.sa_sigaction = skip_instruction, .sa_flags = SA_SIGINFO};
    sigaction(SIGILL, &action, NULL);
    trap();
}

static void exhaust_stack(void) {
    while (!is_over) {
        *(volatile char *)__builtin_alloca(1024) = 1;
    }
}

static void *overflow(void *unused) {
    use_other_stack(0);
    survive(SIGSEGV, exhaust_stack);
    return unused;
}

MODEL_CHECK(a_thread_survives_a_stack_overflow) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 1 << 18);
    MUST(pthread_create(&thread, &attributes, overflow, NULL) == 0);
    finish(thread);
}
