#include "kit/finding.h"

#include <thpool.h>

#define DEFECT "thpool_init spins for ever when a thread cannot start"

int main(void) {
    allow_thread_starts(1);
    hang_shows(DEFECT);
    thpool_init(2);
    conclude(false, DEFECT);
}
