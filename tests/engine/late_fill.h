#ifndef TESTS_ENGINE_LATE_FILL_H
#define TESTS_ENGINE_LATE_FILL_H

typedef struct late_fill late_fill;

late_fill *late_fill_create(void (*run)(void *));
void late_fill_submit(late_fill *pool, void *task);
void late_fill_destroy(late_fill *pool);

#endif
