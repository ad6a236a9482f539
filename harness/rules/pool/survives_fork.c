#include "harness/rules/pool/fixture/fixture.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void judge(void *trial, int status) {
    LC_CHECK(WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS,
             "the child exits as it was told to", "it ended with wait status %#x", status);
    pool_exercised(trial);
}

/* The tasks of the parent may run in the child or not, so the child's are counted apart. */
static void used_in_the_child(void) {
    pool_trial *parent = pool_open(pool_unbounded_config(1, 3));
    if (!parent) {
        return;
    }
    pool_pick_batch(parent, 0, 3);
    pool_submit_batch(parent);
    pool_pick_progress(parent);
    pool_trial *child = pool_plan(parent->config, POOL_USUAL_ROOM);
    parent->may_drop = true;
    child->handle = parent->handle;
    lc_note("fork is called");
    if (!lc_follow_child()) {
        lc_not_applicable("only the sim lane can follow a forked child, on x86-64 from Linux 5.11");
        pool_close(parent);
        return;
    }
    pool_check_working(child);
    pool_end_by(child, POOL_DESTROY);
    lc_at_process_end(judge, child);
    lc_expect("exit ends the child");
    exit(EXIT_SUCCESS);
}

/* Its fork handlers must give back what they took. */
static void used_in_the_parent(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 0, 3);
    pool_submit_batch(trial);
    lc_expect("fork returns");
    const pid_t child = fork();
    if (child == 0) {
        _exit(EXIT_SUCCESS);
    }
    lc_expect(NULL);
    pool_await_accepted(trial);
    pool_check_working(trial);
    if (child > 0) {
        /* The child's own handlers may be stuck, which is the other scenario's matter. */
        kill(child, SIGKILL);
        TEMP_FAILURE_RETRY(waitpid(child, NULL, 0));
        pool_exercised(trial);
    }
    pool_close(trial);
}

LC_RULE(.id = "pool.survives-fork", .level = LC_PROMISED,
        .statement = "In a child that is forked while the pool is idle or busy, the pool runs new "
                     "tasks, and destroy and exit return. The parent's pool goes on.",
        .source = "POSIX",
        .reason = "The child has the pool's count of workers but none of its threads, and perhaps "
                  "a lock that one of them held. Its first task never runs.",
        .mend = "With pthread_atfork, take the pool's lock before the fork. In the child forget "
                "the workers and the backlog, and start new workers on demand.",
        .needs = {.promises = LC_SURVIVES_FORK, .control = true},
        .scenarios = {{.name = "used-in-the-child", .run = used_in_the_child, .effort = 10},
                      {.name = "used-in-the-parent", .run = used_in_the_parent, .effort = 2}});
