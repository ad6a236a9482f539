/* The list of hooks that the smallest runtimes keep. */
#ifndef BROKEN_RUNTIME_KIT_HOOK_LIST_H
#define BROKEN_RUNTIME_KIT_HOOK_LIST_H

#include <lastcall/runtime.h>

#include <stdlib.h>

bool hook_list_add(lc_exit_hook *hook, const char *name);
size_t hook_list_size(void);
/* Returns the hook's error. */
int hook_list_run(size_t index);
/* Runs those that are listed now. */
void hook_list_run_all(void);

#endif
