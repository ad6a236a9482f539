/* Admission, sizes and saturation. */
#include "probe.h"

#include <lcr/bounded.h>
#include <lcr/sizing.h>

#include <math.h>
#include <sched.h>

static void await_workers(lcr_executor *executor, unsigned workers) {
    const lcr_deadline deadline = IN_TIME;
    while (lcr_executor_get_stats(executor).workers != workers) {
        CHECK(!lcr_deadline_passed(deadline));
        sched_yield();
    }
}

TEST(bad_configurations_are_refused) {
    const lcr_executor_config bad[] = {{.core_size = 0},
                                       {.core_size = 3, .max_size = 2},
                                       {.core_size = 1, .keep_alive_ns = -1},
                                       {.core_size = 1, .when_full = (lcr_saturation)99}};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        lcr_executor *executor;
        CHECK_EQUAL(lcr_executor_create(&executor, &bad[i]), LCR_INVALID);
        CHECK(executor == NULL);
    }
}

static int take_turn(void *slot) {
    static int next_turn;
    *(int *)slot = next_turn++;
    return 0;
}

TEST(one_worker_keeps_order_through_a_small_queue_and_destroy_drains) {
    int turns[500];
    lcr_executor *executor = executor_with((lcr_executor_config){.core_size = 1, .capacity = 2});
    for (size_t i = 0; i < COUNT_OF(turns); i++) {
        const lcr_task task = {.run = take_turn, .argument = &turns[i]};
        CHECK_EQUAL(lcr_executor_execute(executor, &task, IN_TIME), LCR_OK);
    }
    lcr_executor_destroy(executor);
    for (size_t i = 0; i < COUNT_OF(turns); i++) {
        CHECK_EQUAL(turns[i], i);
    }
}

TEST(grows_by_core_then_queue_then_maximum_and_extras_retire) {
    probe core, queued, overflow, refused;
    lcr_executor *executor = executor_with((lcr_executor_config){.core_size = 1,
                                                                 .max_size = 2,
                                                                 .capacity = 1,
                                                                 .keep_alive_ns = LCR_MILLISECOND,
                                                                 .when_full = LCR_FULL_ABORT});
    CHECK_EQUAL(lcr_executor_get_stats(executor).workers, 0);
    probe_occupy(executor, &core, BLOCKS);
    CHECK_EQUAL(probe_offer(executor, &queued, BLOCKS), LCR_OK);
    CHECK_EQUAL(lcr_executor_get_stats(executor).workers, 1);
    CHECK_EQUAL(probe_offer(executor, &overflow, RETURNS), LCR_OK);
    probe_await_start(&queued);
    CHECK_EQUAL(probe_offer(executor, &refused, RETURNS), LCR_REJECTED);
    probe_release(&core);
    probe_release(&queued);
    await_workers(executor, 1);
    lcr_executor_destroy(executor);
    CHECK_EQUAL(overflow.runs, 1);
    CHECK_EQUAL(refused.runs + refused.cleanups, 0);
}

TEST(retiring_at_once_strands_no_task) {
    lcr_executor *executor =
        executor_with((lcr_executor_config){.core_size = 1, .core_retires = true});
    for (int round = 0; round < 100; round++) {
        probe task;
        CHECK_EQUAL(probe_offer(executor, &task, RETURNS), LCR_OK);
        CHECK_EQUAL(lcr_executor_wait_idle(executor, IN_TIME), LCR_OK);
        CHECK_EQUAL(task.runs, 1);
    }
    await_workers(executor, 0);
    lcr_executor_destroy(executor);
}

TEST(prestart_starts_named_core_workers) {
    probe task;
    lcr_executor *executor = executor_with((lcr_executor_config){
        .core_size = 3, .max_size = 5, .threads = {.name = "io", .daemon = LCR_DAEMON}});
    CHECK_EQUAL(lcr_executor_prestart(executor), LCR_OK);
    CHECK_EQUAL(lcr_executor_get_stats(executor).workers, 3);
    probe_occupy(executor, &task, RETURNS);
    CHECK_CONTAINS(lcr_thread_name(task.thread), "io-");
    CHECK(lcr_thread_is_daemon(task.thread));
    lcr_executor_destroy(executor);
}

TEST(hand_off_accepts_only_what_a_worker_can_take) {
    probe first, second, third;
    lcr_executor *executor = executor_with((lcr_executor_config){
        .max_size = 2, .capacity = LCR_HAND_OFF, .when_full = LCR_FULL_ABORT});
    probe_occupy(executor, &first, BLOCKS);
    probe_occupy(executor, &second, BLOCKS);
    CHECK_EQUAL(probe_offer(executor, &third, RETURNS), LCR_REJECTED);
    lcr_executor_shutdown_now(executor);
    lcr_executor_destroy(executor);
}

typedef struct full {
    lcr_executor *executor;
    probe running, oldest, extra;
} full;

static void fill(full *pool, lcr_saturation policy) {
    pool->executor =
        executor_with((lcr_executor_config){.core_size = 1, .capacity = 1, .when_full = policy});
    probe_occupy(pool->executor, &pool->running, BLOCKS);
    CHECK_EQUAL(probe_offer(pool->executor, &pool->oldest, RETURNS), LCR_OK);
}

static void drain(full *pool) {
    probe_release(&pool->running);
    lcr_executor_destroy(pool->executor);
}

TEST(blocking_heeds_the_deadline_and_interrupts) {
    full pool;
    fill(&pool, LCR_FULL_BLOCK);
    const lcr_task task = probe_task(probe_init(&pool.extra, RETURNS));
    CHECK_EQUAL(lcr_executor_execute(pool.executor, &task, lcr_deadline_after(1000)),
                LCR_TIMED_OUT);
    lcr_interrupt_restore();
    CHECK_EQUAL(lcr_executor_execute(pool.executor, &task, LCR_NEVER), LCR_INTERRUPTED);
    CHECK_EQUAL(lcr_executor_get_stats(pool.executor).rejected, 2);
    drain(&pool);
    CHECK_EQUAL(pool.extra.runs, 0);
}

TEST(caller_runs_uses_the_submitting_thread) {
    full pool;
    fill(&pool, LCR_FULL_CALLER_RUNS);
    CHECK_EQUAL(probe_offer(pool.executor, &pool.extra, RETURNS), LCR_OK);
    CHECK(pool.extra.thread == lcr_thread_self());
    drain(&pool);
}

TEST(discard_drops_the_new_task_and_discard_oldest_the_old) {
    for (int oldest = 0; oldest <= 1; oldest++) {
        full pool;
        fill(&pool, oldest ? LCR_FULL_DISCARD_OLDEST : LCR_FULL_DISCARD);
        CHECK_EQUAL(probe_offer(pool.executor, &pool.extra, RETURNS), LCR_OK);
        drain(&pool);
        CHECK_EQUAL((oldest ? pool.oldest : pool.extra).outcome, LCR_TASK_DROPPED);
        CHECK_EQUAL(pool.extra.runs, oldest);
        CHECK_EQUAL(pool.oldest.runs, !oldest);
    }
}

TEST(no_policy_acts_after_a_stop) {
    for (int policy = LCR_FULL_BLOCK; policy <= LCR_FULL_DISCARD_OLDEST; policy++) {
        full pool;
        fill(&pool, (lcr_saturation)policy);
        lcr_executor_shutdown(pool.executor);
        CHECK_EQUAL(probe_offer(pool.executor, &pool.extra, RETURNS), LCR_CLOSED);
        drain(&pool);
        CHECK_EQUAL(pool.oldest.runs, 1);
        CHECK_EQUAL(pool.extra.runs, 0);
    }
}

TEST(resize_takes_up_the_backlog_and_shrinks_until_sealed) {
    probe first, second;
    lcr_executor *executor = executor_of_size(1);
    probe_occupy(executor, &first, BLOCKS);
    CHECK_EQUAL(probe_offer(executor, &second, RETURNS), LCR_OK);
    CHECK_EQUAL(lcr_executor_resize(executor, 2, 0), LCR_OK);
    probe_await_start(&second);
    CHECK_EQUAL(lcr_executor_resize(executor, 1, 0), LCR_OK);
    await_workers(executor, 1);
    CHECK_EQUAL(lcr_executor_resize(executor, 2, 1), LCR_INVALID);
    lcr_executor_seal(executor);
    CHECK_EQUAL(lcr_executor_resize(executor, 2, 0), LCR_REJECTED);
    probe_release(&first);
    lcr_executor_destroy(executor);
}

TEST(pause_holds_tasks_until_resume_or_a_stop) {
    probe resumed, drained;
    lcr_executor *executor = executor_of_size(2);
    lcr_executor_pause(executor);
    CHECK_EQUAL(probe_offer(executor, &resumed, RETURNS), LCR_OK);
    CHECK_EQUAL(lcr_executor_wait_idle(executor, lcr_deadline_after(5 * LCR_MILLISECOND)),
                LCR_TIMED_OUT);
    lcr_executor_resume(executor);
    probe_await_start(&resumed);
    lcr_executor_pause(executor);
    CHECK_EQUAL(probe_offer(executor, &drained, RETURNS), LCR_OK);
    lcr_executor_destroy(executor);
    CHECK_EQUAL(drained.runs, 1);
}

TEST(a_failed_thread_start_refuses_only_if_no_worker_exists) {
    atomic_int ration = 0;
    probe refused, first, second;
    lcr_executor *executor = executor_with((lcr_executor_config){
        .core_size = 2, .factory = rationed_factory, .factory_context = &ration});
    CHECK_EQUAL(probe_offer(executor, &refused, RETURNS), LCR_NO_THREAD);
    ration = 1;
    probe_occupy(executor, &first, RETURNS);
    probe_occupy(executor, &second, RETURNS);
    CHECK_EQUAL(lcr_executor_get_stats(executor).failed_thread_starts, 2);
    lcr_executor_destroy(executor);
    CHECK_EQUAL(refused.runs, 0);
}

typedef struct insider {
    lcr_executor *executor;
    probe children[2];
    lcr_status statuses[4];
} insider;

static int try_to_wait_for_own_executor(void *argument) {
    insider *const task = argument;
    task->statuses[0] = probe_offer(task->executor, &task->children[0], RETURNS);
    task->statuses[1] = probe_offer(task->executor, &task->children[1], RETURNS);
    task->statuses[2] = lcr_executor_wait_idle(task->executor, IN_TIME);
    task->statuses[3] = lcr_executor_await_termination(task->executor, IN_TIME);
    return 0;
}

TEST(a_task_is_refused_waits_that_would_deadlock) {
    insider task = {.executor =
                        executor_with((lcr_executor_config){.core_size = 1, .capacity = 1})};
    const lcr_task work = {.run = try_to_wait_for_own_executor, .argument = &task};
    CHECK_EQUAL(lcr_executor_execute(task.executor, &work, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_executor_wait_idle(task.executor, IN_TIME), LCR_OK);
    lcr_executor_destroy(task.executor);
    CHECK_EQUAL(task.statuses[0], LCR_OK);
    CHECK_EQUAL(task.statuses[1], LCR_REJECTED);
    CHECK_EQUAL(task.statuses[2], LCR_INVALID);
    CHECK_EQUAL(task.statuses[3], LCR_INVALID);
}

TEST(a_permit_comes_back_after_a_throw_and_a_refusal) {
    probe thrower, other;
    lcr_executor *executor = executor_of_size(2);
    lcr_bounded bounded;
    lcr_bounded_init(&bounded, executor, 1);
    lcr_future *const future = probe_future(&thrower, BLOCKS);
    thrower.throws = LCR_EXITED;
    const lcr_task task = probe_task(probe_init(&other, RETURNS));
    CHECK_EQUAL(lcr_bounded_submit(&bounded, future, LCR_NO_WAIT), LCR_OK);
    CHECK_EQUAL(lcr_bounded_execute(&bounded, &task, LCR_NO_WAIT), LCR_TIMED_OUT);
    probe_release(&thrower);
    CHECK_EQUAL(lcr_bounded_execute(&bounded, &task, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_executor_stop(executor, INT64_MAX, 0), LCR_OK);
    CHECK_EQUAL(lcr_bounded_execute(&bounded, &task, LCR_NO_WAIT), LCR_CLOSED);
    CHECK_EQUAL(lcr_bounded_available(&bounded), 1);
    lcr_executor_destroy(executor);
    lcr_future_release(future);
}

static int submit_unheeded(void *bounded) {
    static probe never_run;
    const lcr_task task = probe_task(probe_init(&never_run, RETURNS));
    return lcr_bounded_execute(bounded, &task, IN_TIME) == LCR_CLOSED ? 0 : -1;
}

TEST(a_stop_frees_a_submitter_that_waits_for_a_permit) {
    lcr_executor *executor = executor_of_size(1);
    lcr_bounded bounded;
    lcr_thread *submitter;
    lcr_bounded_init(&bounded, executor, 0);
    CHECK_EQUAL(lcr_thread_start(&submitter, NULL, submit_unheeded, &bounded), LCR_OK);
    CHECK_EQUAL(lcr_thread_join(submitter, lcr_deadline_after(5 * LCR_MILLISECOND)), LCR_TIMED_OUT);
    lcr_executor_shutdown(executor);
    CHECK_EQUAL(lcr_thread_join(submitter, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_thread_error(submitter), 0);
    lcr_thread_release(submitter);
    lcr_executor_destroy(executor);
}

TEST(pool_size_follows_the_formula) {
    CHECK_EQUAL(lcr_pool_size(8, 1, 0), 8);
    CHECK_EQUAL(lcr_pool_size(8, 0.5, 9), 40);
    CHECK_EQUAL(lcr_pool_size(1, 0.1, 0), 1);
    CHECK_EQUAL(lcr_pool_size(2, 1, INFINITY), UINT_MAX);
    CHECK_EQUAL(lcr_pool_size(2, 1.5, 0), 0);
    CHECK_EQUAL(lcr_pool_size(2, 1, NAN), 0);
    CHECK_EQUAL(lcr_pool_size(0, 1, 0), 0);
    CHECK(lcr_processors() >= 1);
}
