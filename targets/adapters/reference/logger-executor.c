/*
 * @summary The reference log service, on an executor with one worker.
 * @sources reference/src
 */
#define LOGGER_FORM LCR_LOG_ON_EXECUTOR
#include "adapters/reference/logger-ops.h"

REFERENCE_LOGGER("reference/logger-executor");
