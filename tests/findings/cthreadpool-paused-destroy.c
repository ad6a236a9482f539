#include "kit/finding.h"

#include <thpool.h>

#define DEFECT "thpool_destroy never returns while the pool is paused"

int main(void) {
    threadpool pool = thpool_init(1);
    let_others_block();
    thpool_pause(pool);
    let_others_block();
    hang_shows(DEFECT);
    thpool_destroy(pool);
    conclude(false, DEFECT);
}
