#include <lcr/status.h>

const char *lcr_status_text(lcr_status status) {
    switch (status) {
    case LCR_OK:
        return "succeeded";
    case LCR_TIMED_OUT:
        return "timed out";
    case LCR_INTERRUPTED:
        return "interrupted";
    case LCR_CANCELLED:
        return "cancelled";
    case LCR_CLOSED:
        return "closed";
    case LCR_REJECTED:
        return "rejected";
    case LCR_FAILED:
        return "failed";
    case LCR_NO_MEMORY:
        return "out of memory";
    case LCR_NO_THREAD:
        return "cannot start a thread";
    case LCR_IO_ERROR:
        return "input or output error";
    case LCR_INVALID:
        return "invalid call";
    }
    return "unknown status";
}
