/*
 * @summary The reference log service, with a writer thread and reservations.
 * @sources reference/src
 */
#define LOGGER_FORM LCR_LOG_RESERVING
#include "adapters/reference/logger-ops.h"

REFERENCE_LOGGER("reference/logger");
