/* Points on the monotonic clock. Retrying with the same deadline never extends a wait. */
#ifndef LCR_DEADLINE_H
#define LCR_DEADLINE_H

#include <lcr/status.h>

#include <time.h>

LCR_BEGIN_DECLS

/* A struct, so that a duration cannot be passed by mistake. */
typedef struct lcr_deadline {
    int64_t ns;
} lcr_deadline;

/* clang-format off */
#ifdef __cplusplus
#define LCR_NEVER (lcr_deadline{INT64_MAX})
#define LCR_NO_WAIT (lcr_deadline{0})
#else
#define LCR_NEVER ((lcr_deadline){INT64_MAX})
#define LCR_NO_WAIT ((lcr_deadline){0})
#endif
/* clang-format on */

#define LCR_MILLISECOND INT64_C(1000000)
#define LCR_SECOND INT64_C(1000000000)

/* Nanoseconds on CLOCK_MONOTONIC. */
int64_t lcr_now(void);
/* Zero and less give LCR_NO_WAIT; a duration too long to add gives LCR_NEVER. */
lcr_deadline lcr_deadline_after(int64_t duration_ns);
lcr_deadline lcr_deadline_earlier(lcr_deadline one, lcr_deadline other);
bool lcr_deadline_is_never(lcr_deadline deadline);
bool lcr_deadline_passed(lcr_deadline deadline);
/* Never negative. INT64_MAX for LCR_NEVER. */
int64_t lcr_deadline_remaining(lcr_deadline deadline);
/* The timeout for poll: milliseconds, rounded up, or -1 for LCR_NEVER. */
int lcr_deadline_poll_timeout(lcr_deadline deadline);
struct timespec lcr_deadline_timespec(lcr_deadline deadline);

LCR_END_DECLS

#endif
