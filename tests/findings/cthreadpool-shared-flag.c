#include "kit/finding.h"

#include <stddef.h>
#include <thpool.h>

#define DEFECT "after one pool is destroyed, another never runs its tasks"

int main(void) {
    threadpool first = thpool_init(1);
    threadpool second = thpool_init(1);
    thpool_destroy(first);
    open_gate();
    thpool_add_work(second, wait_at_gate, NULL);
    hang_shows(DEFECT);
    await_arrivals(1);
    conclude(false, DEFECT);
}
