/* The variants of the fault stop-signal. Tokens hold these numbers. */
#ifndef FAULTS_STOP_SIGNAL_H
#define FAULTS_STOP_SIGNAL_H

#define STOP_SIGNAL "stop-signal"

/* The first three send it at their step, or before that once the program has been idle so long. */
typedef enum stop_variant {
    STOP_AFTER_LONG_IDLING,
    STOP_AFTER_BRIEF_IDLING,
    STOP_AT_STEP_ONLY,
    STOP_AGAIN /* it counts only the steps after the first signal */
} stop_variant;

#endif
