#include "kit/finding.h"

#include <glib.h>

#define DEFECT "the item destructor is called with 0x1, which nobody pushed"

static void run(gpointer task, gpointer unused) {
    (void)unused;
    wait_at_gate(task);
}

static void free_item(gpointer item) { conclude(item == GUINT_TO_POINTER(1), DEFECT); }

int main(void) {
    GThreadPool *pool = g_thread_pool_new_full(run, NULL, free_item, 3, FALSE, NULL);
    for (int i = 1; i <= 3; i++) {
        g_thread_pool_push(pool, "task", NULL);
        await_arrivals(i);
    }
    g_thread_pool_free(pool, TRUE, FALSE);
    open_gate();
    g_usleep(10 * (gulong)G_USEC_PER_SEC);
    conclude(false, DEFECT);
}
