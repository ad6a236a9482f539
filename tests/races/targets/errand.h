/* What several threads do at once, from a pool's tasks (in_pool.c) or a program's (in_program.c).
 */
#ifndef TESTS_RACES_TARGETS_ERRAND_H
#define TESTS_RACES_TARGETS_ERRAND_H

#ifdef __cplusplus
extern "C"
#endif
    void
    errand(void);

#endif
