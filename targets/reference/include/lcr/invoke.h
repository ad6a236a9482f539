/*
 * Submitting futures and waiting for them in one call. The futures must not have been started.
 * However the call ends, all have settled by then: those no longer wanted are cancelled with
 * LCR_CANCEL_INTERRUPT. Their tasks may still be winding down, which lcr_future_join waits for.
 *
 * Each may return LCR_TIMED_OUT, what a checkpoint returns, or why a submission was refused.
 */
#ifndef LCR_INVOKE_H
#define LCR_INVOKE_H

#include <lcr/executor.h>

LCR_BEGIN_DECLS

/* LCR_OK once every future has settled. Ask each how. */
lcr_status lcr_invoke_all(lcr_executor *executor, lcr_future *const *futures, size_t count,
                          lcr_deadline deadline);
/* LCR_OK with the index of the first to have a result, or LCR_FAILED if none will have one. */
lcr_status lcr_invoke_any(lcr_executor *executor, lcr_future *const *futures, size_t count,
                          lcr_deadline deadline, size_t *winner);
/* A timed run of one future. Returns as lcr_future_get does. */
lcr_status lcr_invoke(lcr_executor *executor, lcr_future *future, lcr_deadline deadline,
                      void **result, int *error);

LCR_END_DECLS

#endif
