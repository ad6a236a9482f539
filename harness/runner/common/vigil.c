#include "harness/runner/common/vigil.h"

#include "harness/runner/common/clock.h"

#include <sys/stat.h>
#include <sys/wait.h>

static bool is_stopped(pid_t child) {
    siginfo_t change = {0};
    return waitid(P_PID, (id_t)child, &change, WSTOPPED | WNOHANG | WNOWAIT) == 0 &&
           change.si_pid != 0;
}

static bool has_new_pulse(vigil *self, int errors) {
    struct stat status;
    if (fstat(errors, &status) != 0 || (status.st_mtim.tv_sec == self->pulse.tv_sec &&
                                        status.st_mtim.tv_nsec == self->pulse.tv_nsec)) {
        return false;
    }
    self->pulse = status.st_mtim;
    return true;
}

cut_cause vigil_check(vigil *self, patience limits, pid_t child, int errors) {
    const uint64_t now = awake_ms();
    if (!is_stopped(child) || self->ran_ms == 0) {
        self->ran_ms = now;
    }
    if (has_new_pulse(self, errors) || self->pulse_ms == 0) {
        self->pulse_ms = now;
    }
    if (limits.unwanted != NULL && *limits.unwanted) {
        return CUT_UNWANTED;
    }
    if (now - self->ran_ms >= STOP_PATIENCE_MS) {
        return CUT_STOPPED;
    }
    if (limits.silence_ms > 0 && now - self->pulse_ms >= limits.silence_ms) {
        return CUT_SILENT;
    }
    return limits.until_ms > 0 && now >= limits.until_ms ? CUT_LATE : NOT_CUT;
}
