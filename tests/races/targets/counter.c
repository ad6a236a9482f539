/* A plain race, in code that starts no thread and takes no lock. */
#include "errand.h"

static volatile long count;

void errand(void) { count++; }
