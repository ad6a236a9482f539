#ifndef BENCH_MUTATION_SWITCH_H
#define BENCH_MUTATION_SWITCH_H

#include <stdbool.h>

/* Asked only where the mutant would differ from the library. */
bool mutant_is_on(unsigned number);

#endif
