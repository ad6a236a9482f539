#include <lcr/deadline.h>

#include <limits.h>

int64_t lcr_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * LCR_SECOND + now.tv_nsec;
}

lcr_deadline lcr_deadline_after(int64_t duration_ns) {
    if (duration_ns <= 0) {
        return LCR_NO_WAIT;
    }
    const int64_t now = lcr_now();
    return duration_ns >= INT64_MAX - now ? LCR_NEVER : (lcr_deadline){now + duration_ns};
}

lcr_deadline lcr_deadline_earlier(lcr_deadline one, lcr_deadline other) {
    return one.ns < other.ns ? one : other;
}

bool lcr_deadline_is_never(lcr_deadline deadline) { return deadline.ns == INT64_MAX; }

bool lcr_deadline_passed(lcr_deadline deadline) { return lcr_deadline_remaining(deadline) == 0; }

int64_t lcr_deadline_remaining(lcr_deadline deadline) {
    if (lcr_deadline_is_never(deadline)) {
        return INT64_MAX;
    }
    if (deadline.ns <= 0) {
        return 0;
    }
    const int64_t now = lcr_now();
    return deadline.ns > now ? deadline.ns - now : 0;
}

int lcr_deadline_poll_timeout(lcr_deadline deadline) {
    if (lcr_deadline_is_never(deadline)) {
        return -1;
    }
    const int64_t remaining = lcr_deadline_remaining(deadline);
    const int64_t milliseconds = remaining / LCR_MILLISECOND + (remaining % LCR_MILLISECOND != 0);
    return milliseconds > INT_MAX ? INT_MAX : (int)milliseconds;
}

struct timespec lcr_deadline_timespec(lcr_deadline deadline) {
    const int64_t ns = deadline.ns < 0 ? 0 : deadline.ns;
    const int64_t seconds = ns / LCR_SECOND;
    const bool fits = sizeof(time_t) >= sizeof seconds || seconds <= INT32_MAX;
    return (struct timespec){.tv_sec = fits ? (time_t)seconds : INT32_MAX,
                             .tv_nsec = (long)(ns % LCR_SECOND)};
}
