#include "kit/finding.h"

#include <uv.h>

#define DEFECT "uv_queue_work aborts when a thread cannot start"

static void run(uv_work_t *request) { (void)request; }

int main(void) {
    uv_work_t request;
    uv_loop_t *loop = uv_default_loop();
    allow_thread_starts(1);
    crash_shows(DEFECT);
    uv_queue_work(loop, &request, run, NULL);
    conclude(false, DEFECT);
}
