/* Names the code addresses of the latest executor, from its modules' debug information. */
#ifndef HARNESS_WORKER_SYMBOLS_H
#define HARNESS_WORKER_SYMBOLS_H

#include "harness/sched/record.h"

#include <elfutils/libdwfl.h>
#include <jansson.h>

/* NULL if the address is in none. */
const loaded_module *module_at(uintptr_t address);

/* A JSON array of locations, innermost first: the target's frames, inlined ones too. */
json_t *locate_stack(const backtrace_frames *stack);
/* The location that tells a reader most, or NULL if the stack has no frame of the target's. */
json_t *locate_best(const backtrace_frames *stack);
json_t *locate_site(const void *site);

/* A JSON string of any bytes. Those that are not UTF-8 are replaced. */
json_t *json_text(const char *text);

/* The debug information of a file, which stays open. NULL if it cannot be read. */
Dwfl_Module *open_module(const char *path);
/* A source file's name as the unit gives it, made absolute. The caller frees it. */
char *path_in_unit(Dwarf_Die *unit, const char *file);

#endif
