/*
 * Results of the library's calls.
 *
 * Lock order, for the whole library: the caller's locks, then the lock of one primitive (a queue,
 * say), then a token tree's lock, then a thread's lock, then whatever a wake function takes. So a
 * thread may be interrupted, and a token cancelled, with any of the caller's locks held.
 */
#ifndef LCR_STATUS_H
#define LCR_STATUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* clang-format off */
#ifdef __cplusplus
#define LCR_BEGIN_DECLS extern "C" {
#define LCR_END_DECLS }
#else
#define LCR_BEGIN_DECLS
#define LCR_END_DECLS
#endif
/* clang-format on */

LCR_BEGIN_DECLS

typedef enum lcr_status {
    LCR_OK,
    LCR_TIMED_OUT,   /* the call's own deadline passed */
    LCR_INTERRUPTED, /* the calling thread was interrupted; its status is now clear */
    LCR_CANCELLED,   /* the thread's token, or the work waited for, was cancelled */
    LCR_CLOSED,      /* the object was closed or stopped */
    LCR_REJECTED,    /* the work was refused and will never run */
    LCR_FAILED,      /* guest code threw */
    LCR_NO_MEMORY,
    LCR_NO_THREAD,
    LCR_IO_ERROR, /* errno has the cause */
    LCR_INVALID   /* the arguments or the object's state do not allow the call */
} lcr_status;

/* A few words for messages, such as "timed out". */
const char *lcr_status_text(lcr_status status);

LCR_END_DECLS

#endif
