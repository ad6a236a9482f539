/* The reference tokens as lastcall's operations. */
#ifndef ADAPTERS_REFERENCE_KIT_TOKEN_H
#define ADAPTERS_REFERENCE_KIT_TOKEN_H

#include "adapters/reference/kit/threads.h"

#include <lastcall/token.h>
#include <lcr/token.h>

static inline void *create(void) { return lcr_token_create(NULL, LCR_NEVER); }
static inline void cancel(void *token, int reason) { lcr_token_cancel(token, reason); }
static inline bool is_cancelled(void *token) { return lcr_token_reason(token) != 0; }
static inline void destroy(void *token) { lcr_token_release(token); }

#define REFERENCE_TOKEN \
    .create = create, .cancel = cancel, .is_cancelled = is_cancelled, .destroy = destroy

#endif
