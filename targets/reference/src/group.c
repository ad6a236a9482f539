#include <lcr/cond.h>
#include <lcr/group.h>

#include <stdlib.h>
#include <sys/queue.h>

typedef struct member {
    lcr_group *group; /* constant, like the task */
    lcr_task task;
    bool has_ended; /* guarded by the group's mutex, like the link */
    TAILQ_ENTRY(member) link;
} member;

struct lcr_group {
    lcr_executor *executor; /* constant, like keeps_results */
    bool keeps_results;
    pthread_mutex_t mutex;
    size_t unfinished; /* guarded by mutex, like all below */
    TAILQ_HEAD(, member) members;
    lcr_cond changed;
};

lcr_group *lcr_group_create(lcr_executor *executor, bool keeps_results) {
    lcr_group *const group = malloc(sizeof *group);
    if (group == NULL) {
        return NULL;
    }
    *group = (lcr_group){.executor = executor, .keeps_results = keeps_results};
    TAILQ_INIT(&group->members);
    pthread_mutex_init(&group->mutex, NULL);
    return group;
}

void lcr_group_destroy(lcr_group *group) {
    if (group == NULL) {
        return;
    }
    lcr_shield_begin();
    lcr_group_wait(group, LCR_NEVER);
    lcr_shield_end();
    for (member *each = TAILQ_FIRST(&group->members), *next; each != NULL; each = next) {
        next = TAILQ_NEXT(each, link);
        free(each);
    }
    pthread_mutex_destroy(&group->mutex);
    free(group);
}

static void finish(member *self, bool is_kept) {
    lcr_group *const group = self->group;
    pthread_mutex_lock(&group->mutex);
    self->has_ended = true;
    if (!is_kept) {
        TAILQ_REMOVE(&group->members, self, link);
        free(self);
    }
    group->unfinished--;
    lcr_cond_broadcast(&group->changed);
    pthread_mutex_unlock(&group->mutex);
}

static int run_member(void *argument) {
    const member *const self = argument;
    return self->task.run(self->task.argument);
}

static int clean_up_member(void *argument, lcr_outcome outcome) {
    member *const self = argument;
    const int error =
        self->task.cleanup != NULL ? self->task.cleanup(self->task.argument, outcome) : 0;
    finish(self, self->group->keeps_results);
    return error;
}

lcr_status lcr_group_execute(lcr_group *group, const lcr_task *task, lcr_deadline deadline) {
    member *const added = task->run != NULL ? malloc(sizeof *added) : NULL;
    if (added == NULL) {
        return task->run != NULL ? LCR_NO_MEMORY : LCR_INVALID;
    }
    *added = (member){.group = group, .task = *task};
    pthread_mutex_lock(&group->mutex);
    TAILQ_INSERT_TAIL(&group->members, added, link);
    group->unfinished++;
    pthread_mutex_unlock(&group->mutex);

    const lcr_task wrapped = {run_member, added, clean_up_member, task->token, task->priority};
    const lcr_status status = lcr_executor_execute(group->executor, &wrapped, deadline);
    if (status != LCR_OK) {
        finish(added, false);
    }
    return status;
}

lcr_status lcr_group_wait(lcr_group *group, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&group->mutex);
    while (status == LCR_OK && group->unfinished > 0) {
        status = lcr_cond_wait(&group->changed, &group->mutex, deadline);
    }
    pthread_mutex_unlock(&group->mutex);
    return status;
}

static bool has_result(const lcr_group *group) {
    return !TAILQ_EMPTY(&group->members) && TAILQ_FIRST(&group->members)->has_ended;
}

lcr_status lcr_group_next(lcr_group *group, void **argument, lcr_deadline deadline) {
    lcr_status status = group->keeps_results ? lcr_checkpoint() : LCR_INVALID;
    pthread_mutex_lock(&group->mutex);
    while (status == LCR_OK && !has_result(group)) {
        status = lcr_cond_wait(&group->changed, &group->mutex, deadline);
    }
    if (status == LCR_OK) {
        member *const oldest = TAILQ_FIRST(&group->members);
        *argument = oldest->task.argument;
        TAILQ_REMOVE(&group->members, oldest, link);
        free(oldest);
    }
    pthread_mutex_unlock(&group->mutex);
    return status;
}
