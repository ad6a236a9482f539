/* The fields of the model. A new one also goes into docs/result.schema.json. */
#include "reports/model/record.h"

#define PLAIN(owner, name, type, traits) \
    { #name, FIELD_##type, traits, offsetof(owner, name), 0, NULL }
#define INNER(owner, name, of) \
    { #name, FIELD_RECORD, 0, offsetof(owner, name), 0, &(of) }
#define LIST(owner, name, of, traits) \
    { #name, FIELD_LIST, traits, offsetof(owner, name), offsetof(owner, name##_count), &(of) }
#define RECORD(owner, fields) \
    { sizeof(owner), offsetof(owner, extra), fields }

enum { KEY = ALWAYS_WRITTEN | REQUIRED };

static const field location_fields[] = {
    PLAIN(location, function, TEXT, 0),
    PLAIN(location, file, TEXT, 0),
    PLAIN(location, line, UNSIGNED, 0),
    PLAIN(location, module, TEXT, 0),
    PLAIN(location, offset, COUNT, 0),
    PLAIN(location, code, TEXT, 0),
    {0},
};
const record_type location_type = RECORD(location, location_fields);

static const field thread_fields[] = {
    PLAIN(thread_state, id, UNSIGNED, ALWAYS_WRITTEN),
    PLAIN(thread_state, name, TEXT, 0),
    PLAIN(thread_state, process, TEXT, 0),
    PLAIN(thread_state, state, TEXT, 0),
    LIST(thread_state, stack, location_type, 0),
    {0},
};
static const record_type thread_type = RECORD(thread_state, thread_fields);

static const field event_fields[] = {
    PLAIN(timeline_event, thread, UNSIGNED, ALWAYS_WRITTEN),
    PLAIN(timeline_event, process, TEXT, 0),
    PLAIN(timeline_event, time_ns, COUNT, ALWAYS_WRITTEN),
    PLAIN(timeline_event, what, TEXT, 0),
    PLAIN(timeline_event, kind, TEXT, 0),
    INNER(timeline_event, at, location_type),
    {0},
};
static const record_type event_type = RECORD(timeline_event, event_fields);

static const field related_fields[] = {
    PLAIN(related_place, what, TEXT, 0),
    INNER(related_place, at, location_type),
    {0},
};
static const record_type related_type = RECORD(related_place, related_fields);

static const field witness_fields[] = {
    PLAIN(witness, defect, TEXT, 0),
    PLAIN(witness, summary, TEXT, 0),
    PLAIN(witness, cause, TEXT, MANY_LINES),
    PLAIN(witness, advice, TEXT, MANY_LINES),
    PLAIN(witness, known, TEXT, NULL_MATTERS),
    PLAIN(witness, deviates, FLAG, 0),
    PLAIN(witness, scenario, TEXT, 0),
    PLAIN(witness, shape, TEXT, 0),
    PLAIN(witness, program, TEXT, MANY_LINES),
    PLAIN(witness, excuses, NAMES, 0),
    PLAIN(witness, expected, TEXT, MANY_LINES),
    PLAIN(witness, happened, TEXT, MANY_LINES),
    PLAIN(witness, fault, TEXT, MANY_LINES),
    PLAIN(witness, output, TEXT, MANY_LINES),
    PLAIN(witness, token, TEXT, 0),
    PLAIN(witness, replay, TEXT, 0),
    INNER(witness, at, location_type),
    LIST(witness, related, related_type, 0),
    PLAIN(witness, preemptions, UNSIGNED, ALWAYS_WRITTEN),
    LIST(witness, threads, thread_type, 0),
    LIST(witness, timeline, event_type, 0),
    {0},
};
const record_type witness_type = RECORD(witness, witness_fields);

static const field site_fields[] = {
    PLAIN(fault_site, call, TEXT, 0),
    INNER(fault_site, at, location_type),
    PLAIN(fault_site, reached, COUNT, ALWAYS_WRITTEN),
    PLAIN(fault_site, failed, COUNT, ALWAYS_WRITTEN),
    {0},
};
const record_type fault_site_type = RECORD(fault_site, site_fields);

static const field fault_use_fields[] = {
    PLAIN(fault_use, name, TEXT, KEY),
    PLAIN(fault_use, armed, COUNT, ALWAYS_WRITTEN),
    PLAIN(fault_use, fired, COUNT, ALWAYS_WRITTEN),
    LIST(fault_use, sites, fault_site_type, 0),
    {0},
};
static const record_type fault_use_type = RECORD(fault_use, fault_use_fields);

static const field result_fields[] = {
    PLAIN(result, target, TEXT, KEY),
    PLAIN(result, suite, TEXT, 0),
    {"case", FIELD_TEXT, 0, offsetof(result, test_case), 0, NULL},
    PLAIN(result, threadless, FLAG, 0),
    PLAIN(result, rule, TEXT, KEY),
    PLAIN(result, lane, TEXT, KEY),
    PLAIN(result, verdict, VERDICT, KEY),
    PLAIN(result, message, TEXT, ALWAYS_WRITTEN | MANY_LINES),
    PLAIN(result, note, TEXT, MANY_LINES),
    PLAIN(result, schedules, COUNT, ALWAYS_WRITTEN),
    PLAIN(result, distinct_schedules, COUNT, ALWAYS_WRITTEN),
    PLAIN(result, faults_fired, COUNT, ALWAYS_WRITTEN),
    PLAIN(result, seconds, SECONDS, ALWAYS_WRITTEN),
    PLAIN(result, replay, TEXT, 0),
    PLAIN(result, known, TEXT, NULL_MATTERS),
    PLAIN(result, stale, TEXT, NULL_MATTERS | MANY_LINES),
    PLAIN(result, partial, FLAG, 0),
    PLAIN(result, blocked_by, TEXT, 0),
    LIST(result, witnesses, witness_type, 0),
    LIST(result, faults, fault_use_type, 0),
    {0},
};
const record_type result_type = RECORD(result, result_fields);

static const field defect_fields[] = {
    PLAIN(defect_info, id, TEXT, KEY),
    PLAIN(defect_info, target, TEXT, KEY),
    PLAIN(defect_info, summary, TEXT, ALWAYS_WRITTEN),
    PLAIN(defect_info, verdict, VERDICT, ALWAYS_WRITTEN),
    PLAIN(defect_info, rules, NAMES, ALWAYS_WRITTEN),
    PLAIN(defect_info, lanes, NAMES, ALWAYS_WRITTEN),
    PLAIN(defect_info, blocks, NAMES, 0),
    PLAIN(defect_info, needs_fault, FLAG, ALWAYS_WRITTEN),
    INNER(defect_info, at, location_type),
    PLAIN(defect_info, replay, TEXT, 0),
    PLAIN(defect_info, known, TEXT, NULL_MATTERS),
    PLAIN(defect_info, excuse, TEXT, 0),
    {0},
};
const record_type defect_type = RECORD(defect_info, defect_fields);

static const field unlock_fields[] = {
    PLAIN(unlock_info, kind, TEXT, 0),
    PLAIN(unlock_info, name, TEXT, 0),
    PLAIN(unlock_info, rules, NAMES, 0),
    {0},
};
static const record_type unlock_type = RECORD(unlock_info, unlock_fields);

static const field target_fields[] = {
    PLAIN(target_info, name, TEXT, KEY),
    PLAIN(target_info, kind, TEXT, 0),
    PLAIN(target_info, version, TEXT, 0),
    PLAIN(target_info, promises, NAMES, ALWAYS_WRITTEN),
    PLAIN(target_info, limits, NAMES, ALWAYS_WRITTEN),
    PLAIN(target_info, operations, NAMES, ALWAYS_WRITTEN),
    INNER(target_info, unlock, unlock_type),
    {0},
};
const record_type target_type = RECORD(target_info, target_fields);

static const field rule_fields[] = {
    PLAIN(rule_info, id, TEXT, KEY),
    PLAIN(rule_info, level, TEXT, 0),
    PLAIN(rule_info, statement, TEXT, MANY_LINES),
    PLAIN(rule_info, source, TEXT, 0),
    PLAIN(rule_info, reason, TEXT, MANY_LINES),
    PLAIN(rule_info, mend, TEXT, MANY_LINES),
    {0},
};
const record_type rule_type = RECORD(rule_info, rule_fields);

static const field run_fields[] = {
    PLAIN(run_info, version, TEXT, 0),
    PLAIN(run_info, command, TEXT, 0),
    PLAIN(run_info, started, TEXT, 0),
    PLAIN(run_info, seed, TEXT, 0),
    PLAIN(run_info, plan, TEXT, 0),
    PLAIN(run_info, schedules, COUNT, 0),
    PLAIN(run_info, time_ms, COUNT, 0),
    PLAIN(run_info, memory_mib, COUNT, 0),
    PLAIN(run_info, run_limit_ms, COUNT, 0),
    PLAIN(run_info, shard, UNSIGNED, 0),
    PLAIN(run_info, shards, UNSIGNED, 0),
    PLAIN(run_info, strict, FLAG, ALWAYS_WRITTEN),
    PLAIN(run_info, complete, FLAG, ALWAYS_WRITTEN | TRUE_IF_ABSENT),
    PLAIN(run_info, seconds, SECONDS, ALWAYS_WRITTEN),
    {0},
};
const record_type run_type = RECORD(run_info, run_fields);

static const field report_fields[] = {
    INNER(report, run, run_type),
    LIST(report, merged, run_type, 0),
    LIST(report, defects, defect_type, ALWAYS_WRITTEN),
    LIST(report, targets, target_type, ALWAYS_WRITTEN),
    LIST(report, rules, rule_type, ALWAYS_WRITTEN),
    LIST(report, results, result_type, KEY),
    {0},
};
const record_type report_type = RECORD(report, report_fields);
