/* Remembers where C++ exceptions are thrown. A stack that ends in std::terminate may not show it.
 */
#ifndef HARNESS_SCHED_WATCH_EXCEPTIONS_H
#define HARNESS_SCHED_WATCH_EXCEPTIONS_H

#include "harness/sched/stop_record.h"

/* `type` is the exception's std::type_info. */
void note_throw(const void *type);
/* If the calling thread has an exception in hand, puts its type and origin into the record. */
void record_exception(run_stop *stop);

#endif
