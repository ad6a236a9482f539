/* Annotations that state an ordering, which the sanitizer's runtime itself no longer heeds. */
#include "harness/sched/entry/hooks/hooks.h"

#define ORDERING(release, acquire)                    \
    ANNOTATION(release) { detector_release(object); } \
    ANNOTATION(acquire) { detector_acquire(object); }

ORDERING(AnnotateBarrierWaitBefore, AnnotateBarrierWaitAfter)
ORDERING(AnnotateCondVarSignal, AnnotateCondVarWait)
ORDERING(AnnotatePCQPut, AnnotatePCQGet)
ORDERING(WTFAnnotateHappensBefore, WTFAnnotateHappensAfter)

ANNOTATION(AnnotateCondVarSignalAll) { detector_release(object); }
