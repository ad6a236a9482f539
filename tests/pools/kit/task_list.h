/* A list of tasks. The pool that owns it does the locking. A zeroed list is empty. */
#ifndef TESTS_POOLS_KIT_TASK_LIST_H
#define TESTS_POOLS_KIT_TASK_LIST_H

#include <lastcall/pool.h>
#include <stdlib.h>

typedef struct task_node {
    struct task_node *next;
    lc_task *task;
} task_node;

typedef struct task_list {
    task_node *first;
    task_node *last;
    size_t length;
} task_list;

/* Inserts after `previous`, or at the front if that is NULL. False without memory. */
static inline bool list_insert(task_list *list, task_node *previous, lc_task *task) {
    task_node *node = malloc(sizeof *node);
    if (!node) {
        return false;
    }
    task_node **link = previous ? &previous->next : &list->first;
    *node = (task_node){.next = *link, .task = task};
    *link = node;
    if (!node->next) {
        list->last = node;
    }
    list->length++;
    return true;
}

static inline bool list_append(task_list *list, lc_task *task) {
    return list_insert(list, list->last, task);
}

static inline bool list_prepend(task_list *list, lc_task *task) {
    return list_insert(list, NULL, task);
}

/* Removes the first task. NULL if there is none. */
static inline lc_task *list_take(task_list *list) {
    task_node *node = list->first;
    if (!node) {
        return NULL;
    }
    lc_task *task = node->task;
    list->first = node->next;
    if (!list->first) {
        list->last = NULL;
    }
    list->length--;
    free(node);
    return task;
}

static inline void list_discard(task_list *list) {
    while (list_take(list)) {
    }
}

static inline void list_hand_back(task_list *list) {
    for (lc_task *task = list_take(list); task; task = list_take(list)) {
        lc_task_returned(task);
    }
}

static inline lc_submit_result accepted_if(bool queued) {
    return queued ? LC_ACCEPTED : LC_REJECTED;
}

#endif
