/* Runs as many tasks as its argument says on the reference executor, for `lastcall exec`. */
#include <lcr/executor.h>

#include <stdlib.h>

static int do_nothing(void *unused) {
    (void)unused;
    return 0;
}

int main(int argc, char **argv) {
    lcr_executor *executor = NULL;
    const lcr_executor_config config = {.core_size = 2, .capacity = 16};
    if (argc != 2 || lcr_executor_create(&executor, &config) != LCR_OK) {
        return EXIT_FAILURE;
    }
    for (long left = strtol(argv[1], NULL, 10); left > 0; left--) {
        if (lcr_executor_execute(executor, &(lcr_task){.run = do_nothing}, LCR_NEVER) != LCR_OK) {
            return EXIT_FAILURE;
        }
    }
    lcr_executor_destroy(executor);
    return EXIT_SUCCESS;
}
