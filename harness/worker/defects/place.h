/* Places in the target's code, told in a way that survives edits elsewhere in their file. */
#ifndef HARNESS_WORKER_DEFECTS_PLACE_H
#define HARNESS_WORKER_DEFECTS_PLACE_H

#include "base/macros.h"
#include "harness/sched/stop_record.h"

#include <jansson.h>

enum { PLACE_SIZE = 320 };

typedef struct place_text {
    char text[PLACE_SIZE];
} place_text;

/* Like snprintf, where it does no harm that a long text is cut short. */
void put_text(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
#define PUT_TEXT(array, ...) put_text(array, sizeof(array), __VA_ARGS__)

/* These take a location of symbols.h, or NULL, for which they give an empty text. */
const char *function_at(const json_t *location);
/* The line without its spaces and comment. Empty if the source cannot be read. */
place_text source_at(const json_t *location);
/* The name of what is called there, as the source spells it. Empty if that is not known. */
place_text callee_at(const json_t *location);
/* The function, as debug information and symbols both spell it. */
place_text function_key(const json_t *location);
/* The function and the text of the line. */
place_text line_key(const json_t *location);

/* These pick a frame of the target's, or NULL. The caller does not release it. */
json_t *first_frame(const backtrace_frames *stack);
/* Past the functions that only fail or allocate for their caller, such as `die` or `xmalloc`. */
json_t *telling_frame(const backtrace_frames *stack);
/* Past those that wait for their caller, which unrelated waits often share. */
json_t *waiting_frame(const backtrace_frames *stack);
json_t *frame_of_site(const void *site);
/* Where the thread entered the target: an operation of the adapter, or a thread's body. */
json_t *outermost_frame(const backtrace_frames *stack);
bool has_cxx_frame(const backtrace_frames *stack);

#endif
