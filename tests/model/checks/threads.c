/* The attributes of threads, and how threads end. */
#include "tests/model/kit/signals.h"

#include <sched.h>
#include <sys/prctl.h>
#include <threads.h>

static pthread_attr_t attributes;

static pthread_attr_t *fresh(void) {
    pthread_attr_init(&attributes);
    return &attributes;
}

static void run_with_attributes(thread_body *body, void *argument) {
    pthread_t thread;
    const int error = pthread_create(&thread, &attributes, body, argument);
    if (error == 0) {
        finish(thread);
    }
    SEE(error);
}

static void *see_own_attributes(void *unused) {
    pthread_attr_t own;
    void *base = NULL;
    size_t size = 0;
    size_t guard = 0;
    int state = 0;
    MUST(pthread_getattr_np(pthread_self(), &own) == 0);
    pthread_attr_getstack(&own, &base, &size);
    pthread_attr_getguardsize(&own, &guard);
    pthread_attr_getdetachstate(&own, &state);
    note("stack %zu, guard %zu, detached %d", size, guard, state);
    HOLDS((uintptr_t)__builtin_frame_address(0) - (uintptr_t)base < size);
    pthread_attr_destroy(&own);
    return unused;
}

MODEL_CHECK(a_thread_has_the_default_stack_and_guard) { on_a_thread(see_own_attributes, NULL); }

MODEL_CHECK(a_thread_has_the_stack_that_it_asked_for) {
    for (size_t size = 1 << 16; size <= 1 << 28; size <<= 4) {
        pthread_attr_setstacksize(fresh(), size);
        run_with_attributes(see_own_attributes, NULL);
    }
}

MODEL_CHECK(a_thread_has_the_guard_that_it_asked_for) {
    pthread_attr_setguardsize(fresh(), 5 << 12);
    run_with_attributes(see_own_attributes, NULL);
}

MODEL_CHECK(a_thread_may_have_no_guard) {
    pthread_attr_setguardsize(fresh(), 0);
    run_with_attributes(see_own_attributes, NULL);
}

static void *use_stack(void *size) {
    volatile char *const area = __builtin_alloca((size_t)size);
    for (size_t i = (size_t)size; i > 0; i -= 4096) {
        area[i - 1] = 1;
    }
    nap();
    note("used %zu", (size_t)size);
    return NULL;
}

MODEL_CHECK(a_large_stack_can_be_used) {
    pthread_attr_setstacksize(fresh(), 11 << 20);
    run_with_attributes(use_stack, (void *)(10 << 20));
}

MODEL_CHECK(the_smallest_stack_is_enough_for_calls) {
    use_stack((void *)4096); /* binds the symbols, which takes stack */
    pthread_attr_setstacksize(fresh(), PTHREAD_STACK_MIN);
    run_with_attributes(use_stack, (void *)4096);
}

MODEL_CHECK(a_thread_runs_on_a_given_stack_that_is_freed_after_the_join) {
    const size_t size = 1 << 18;
    void *const stack = aligned_alloc(4096, size);
    pthread_attr_setstack(fresh(), stack, size);
    run_with_attributes(see_own_attributes, NULL);
    memset(stack, 0xff, size);
    free(stack);
    nap();
}

MODEL_CHECK(an_impossible_stack_is_refused) {
    SEE(pthread_attr_setstacksize(fresh(), 100));
    pthread_attr_setstacksize(&attributes, (size_t)1 << 60);
    run_with_attributes(see_own_attributes, NULL);
}

MODEL_CHECK(the_default_attributes_can_be_changed) {
    pthread_attr_setstacksize(fresh(), 3 << 20);
    pthread_attr_setguardsize(&attributes, 2 << 12);
    SEE(pthread_setattr_default_np(&attributes));
    on_a_thread(see_own_attributes, NULL);
}

PROGRAM_CHECK(the_main_thread_finds_its_stack) {
    void *base = NULL;
    size_t size = 0;
    SEE(pthread_getattr_np(pthread_self(), &attributes));
    pthread_attr_getstack(&attributes, &base, &size);
    HOLDS((uintptr_t)__builtin_frame_address(0) - (uintptr_t)base < size);
    HOLDS(gettid() == getpid());
}

static void *see_own_masks(void *unused) {
    see_masks();
    return unused;
}

MODEL_CHECK(a_thread_starts_with_the_mask_that_it_was_given) {
    sigset_t all;
    block(SIGHUP);
    pthread_attr_setsigmask_np(fresh(), ONLY(SIGTERM));
    run_with_attributes(see_own_masks, NULL);
    sigfillset(&all);
    pthread_attr_setsigmask_np(fresh(), &all);
    run_with_attributes(see_own_masks, NULL);
    see_masks();
}

static void *see_affinity(void *wanted) {
    cpu_set_t set;
    SEE(pthread_getaffinity_np(pthread_self(), sizeof set, &set));
    HOLDS(CPU_EQUAL(&set, (cpu_set_t *)wanted));
    SEE(sched_getaffinity(0, sizeof set, &set));
    HOLDS(CPU_EQUAL(&set, (cpu_set_t *)wanted));
    HOLDS(CPU_ISSET(sched_getcpu(), &set));
    return NULL;
}

static cpu_set_t last_allowed_core(void) {
    cpu_set_t set;
    MUST(sched_getaffinity(0, sizeof set, &set) == 0);
    for (int core = 0; CPU_COUNT(&set) > 1; core++) {
        CPU_CLR(core, &set);
    }
    return set;
}

MODEL_CHECK(a_thread_starts_on_the_core_that_it_was_given) {
    cpu_set_t set = last_allowed_core();
    pthread_attr_setaffinity_np(fresh(), sizeof set, &set);
    run_with_attributes(see_affinity, &set);
}

MODEL_CHECK(a_thread_inherits_an_affinity) {
    cpu_set_t set = last_allowed_core();
    SEE(pthread_setaffinity_np(pthread_self(), sizeof set, &set));
    on_a_thread(see_affinity, &set);
    CPU_ZERO(&set);
    SEE(sched_setaffinity(0, sizeof set, &set));
}

MODEL_CHECK(a_core_that_does_not_exist_starts_no_thread) {
    cpu_set_t set;
    CPU_ZERO(&set);
    CPU_SET(CPU_SETSIZE - 1, &set);
    pthread_attr_setaffinity_np(fresh(), sizeof set, &set);
    run_with_attributes(see_own_masks, NULL);
    on_a_thread(see_own_masks, NULL);
}

static void *see_policy(void *unused) {
    struct sched_param parameter;
    int policy = 0;
    pthread_getschedparam(pthread_self(), &policy, &parameter);
    note("policy %d, in the kernel %d, priority %d", policy, sched_getscheduler(0),
         parameter.sched_priority);
    return unused;
}

MODEL_CHECK(a_thread_starts_with_an_explicit_policy_if_it_may) {
    pthread_attr_setinheritsched(fresh(), PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attributes, SCHED_RR);
    pthread_attr_setschedparam(&attributes, &(struct sched_param){1});
    run_with_attributes(see_policy, NULL);
    pthread_attr_setinheritsched(&attributes, PTHREAD_INHERIT_SCHED);
    run_with_attributes(see_policy, NULL);
}

MODEL_CHECK(a_thread_inherits_a_policy) {
    SEE(pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){0}));
    SEE(pthread_setschedprio(pthread_self(), 5));
    on_a_thread(see_policy, NULL);
}

static void *see_name_later(void *unused) {
    char name[16] = "";
    stand_by(NULL);
    prctl(PR_GET_NAME, name);
    note("named %s", name);
    return unused;
}

MODEL_CHECK(a_thread_is_named_by_another) {
    const pthread_t thread = start(see_name_later, NULL);
    SEE(pthread_setname_np(thread, "a name that is too long"));
    SEE(pthread_setname_np(thread, "worker"));
    sem_post(&go);
    finish(thread);
}

static void *see_attributes_and_post(void *unused) {
    await(&go);
    see_own_attributes(NULL);
    sem_post(&ready);
    return unused;
}

MODEL_CHECK(a_thread_starts_detached) {
    pthread_t thread;
    pthread_attr_setdetachstate(fresh(), PTHREAD_CREATE_DETACHED);
    SEE(pthread_create(&thread, &attributes, see_attributes_and_post, NULL));
    sem_post(&go);
    await(&ready);
}

MODEL_CHECK(a_thread_is_detached_later) {
    SEE(pthread_detach(start(see_attributes_and_post, NULL)));
    sem_post(&go);
    await(&ready);
}

static pthread_key_t key;

static void destroy_value(void *value) {
    note("destroys %ld", (long)value);
    nap();
    pthread_setspecific(key, (char *)value + 1);
}

static void see_cleanup(void *text) { note("cleans up %s", (const char *)text); }

static void *exit_early(void *result) {
    pthread_setspecific(key, (void *)1);
    pthread_cleanup_push(see_cleanup, "outer");
    pthread_cleanup_push(see_cleanup, "inner");
    pthread_exit(result);
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
}

MODEL_CHECK(an_exit_runs_cleanups_and_then_four_rounds_of_destructors) {
    pthread_key_create(&key, destroy_value);
    SEE(on_a_thread(exit_early, (void *)42));
}

MODEL_CHECK(a_program_has_nearly_all_keys) {
    int count = 0;
    while (count < 1000 && pthread_key_create(&key, NULL) == 0) {
        count++;
    }
    SEE(count);
}

static int return_seven(void *unused) {
    (void)unused;
    thrd_yield();
    thrd_exit(-7);
}

MODEL_CHECK(a_c11_thread_gives_its_result) {
    thrd_t thread;
    int result = 0;
    SEE(thrd_create(&thread, return_seven, NULL));
    SEE(thrd_join(thread, &result));
    SEE(result);
}

MODEL_CHECK(a_hundred_threads_run_at_once) {
    pthread_t threads[100];
    long sum = 0;
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        threads[i] = start(stand_by, (void *)i);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        sem_post(&go);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        sum += (long)finish(threads[i]);
    }
    SEE(sum);
}

static void *outlive_main(void *main_thread) {
    SEE(finish((pthread_t)main_thread));
    nap();
    conclude();
    return NULL;
}

PROGRAM_CHECK(the_main_thread_exits_first) {
    start(outlive_main, (void *)pthread_self());
    pthread_exit((void *)3);
}

static void *end_the_program(void *unused) {
    (void)unused;
    note("exits");
    conclude();
    exit(0);
}

PROGRAM_CHECK(another_thread_ends_the_program) {
    start(end_the_program, NULL);
    await(&go);
}

static void *keep_errno(void *unused) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    for (int i = 0; i < 20; i++) {
        errno = EDOM;
        pthread_mutex_lock(&lock);
        sched_yield();
        usleep(1);
        pthread_mutex_unlock(&lock);
        MUST(errno == EDOM);
    }
    return unused;
}

MODEL_CHECK(calls_that_succeed_leave_errno_alone) {
    const pthread_t thread = start(keep_errno, NULL);
    keep_errno(NULL);
    SEE(finish(thread));
}

static void *keep_rounding(void *mode) {
    const unsigned wanted = 0x1f80 | (unsigned)(uintptr_t)mode << 13;
    __builtin_ia32_ldmxcsr(wanted);
    nap();
    sched_yield();
    return (void *)(uintptr_t)(__builtin_ia32_stmxcsr() >> 13);
}

MODEL_CHECK(each_thread_keeps_its_rounding_mode) {
    const pthread_t threads[] = {start(keep_rounding, (void *)1), start(keep_rounding, (void *)2)};
    SEE(finish(threads[0]));
    SEE(finish(threads[1]));
}

static void *read_rounding(void *unused) {
    SEE(__builtin_ia32_stmxcsr() >> 13);
    return unused;
}

MODEL_CHECK(a_thread_inherits_the_rounding_mode) {
    keep_rounding((void *)3);
    on_a_thread(read_rounding, NULL);
}

MODEL_CHECK(threads_are_detached_by_default_if_asked) {
    pthread_attr_setdetachstate(fresh(), PTHREAD_CREATE_DETACHED);
    SEE(pthread_setattr_default_np(&attributes));
    start(see_attributes_and_post, NULL);
    sem_post(&go);
    await(&ready);
}
