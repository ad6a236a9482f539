#include "harness/rules/common/history.h"

int64_t history_timeout(history_call *call, unsigned choice) {
    const int64_t timeouts[] = {lc_short_time(), lc_long_time(), LC_MS, 0};
    call->is_timed = true;
    call->timeout_ns = timeouts[choice % COUNT_OF(timeouts)];
    return call->timeout_ns;
}

/* While calls are still to come, one of them may end a wait before its timeout does. */
history_debt history_timeout_debt(const history_call *call) {
    const bool is_due =
        call->is_timed && (lc_now() - call->began_ns >= call->timeout_ns ||
                           (call->run->is_ending && call->timeout_ns < lc_long_time()));
    return is_due ? (history_debt){.rule = call->run->model->timeout_rule,
                                   .expected = "a timed call returns when its time has run out"}
                  : (history_debt){0};
}

history_debt history_waiter_debt(const history_call *call) {
    if (call->run->clients[call->client].has_interrupt) {
        return (history_debt){.rule = call->run->model->interrupt_rule,
                              .expected = "a blocked call answers an interrupt"};
    }
    return history_timeout_debt(call);
}

void history_check_timing(const history_call *call, bool timed_out) {
    const char *const rule = call->run->model->timeout_rule;
    const int64_t took = lc_now() - call->began_ns;
    const bool may_be_early = lc_clock_jumped() || lc_fault_count("eintr") > 0;
    HISTORY_CHECK(!timed_out || call->is_timed, rule, "only a call with a timeout times out",
                  "one without did");
    HISTORY_CHECK(!timed_out || took >= call->timeout_ns - CALLER_CLOCK_SLACK || may_be_early, rule,
                  "a timed call gives up only when its time has run out",
                  "with a timeout of %s it gave up after %s", history_duration(call->timeout_ns),
                  history_duration(took));
    HISTORY_CHECK(
        !call->is_timed || took <= call->timeout_ns + HISTORY_GRACE || !lc_time_is_exact(), rule,
        "a timed call returns when its time has run out", "with a timeout of %s it took %s",
        history_duration(call->timeout_ns), history_duration(took));
}

void history_note_result(history_call *call, lc_call_result result) {
    const history_client *const client = &call->run->clients[call->client];
    history_answer(call, "%s", caller_result_name(result));
    HISTORY_CHECK(result != LC_CALL_INTERRUPTED || client->was_interrupted,
                  call->run->model->interrupt_rule,
                  "only a thread that was interrupted gets LC_CALL_INTERRUPTED", "another did");
    history_check_timing(call, result == LC_CALL_TIMED_OUT);
}
