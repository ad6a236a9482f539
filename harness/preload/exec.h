/* Keeps this library in every program that the target starts, whatever environment it passes. */
#ifndef HARNESS_PRELOAD_EXEC_H
#define HARNESS_PRELOAD_EXEC_H

#include "harness/worker/program.h"

void exec_prepare(program_state *state);

#endif
