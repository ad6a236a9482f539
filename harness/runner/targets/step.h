/*
 * One run of a compiler or linker, and its place in the cache. The recipe's digest names the list
 * of files that the tool read last time. The recipe and their content name the product.
 */
#ifndef HARNESS_RUNNER_TARGETS_STEP_H
#define HARNESS_RUNNER_TARGETS_STEP_H

#include "harness/runner/common/digest.h"
#include "harness/runner/common/process.h"

#include <time.h>

typedef struct step {
    digest recipe; /* all that decides the product and is known before the tool runs */
    bool links;
    bool needs_hooks;     /* an object without them is of no use */
    words command;        /* without the output */
    words search_folders; /* where a new file could hide one that was read */
    bool uncacheable;     /* an input changed meanwhile, or not all inputs are known */

    digest key;    /* of the product */
    char *product; /* its path, once it is found or made */
    char *depfile; /* set if the tool was started */
} step;

/* Sets `product` and `key` if the cache has the product. */
bool step_find(step *one);
/* Fills in the process that makes the product in the scratch folder. */
void step_prepare(step *one, process *tool);
/* Moves a new product into the cache, unless an input has changed since `began`. */
void step_keep(step *one, struct timespec began);
void step_free(step *one);

#endif
