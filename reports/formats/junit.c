/* JUnit XML: a suite for each target. A case is red exactly if it sets the exit status. */
#include "reports/formats/format.h"
#include "reports/gate/gate.h"
#include "reports/text/text.h"
#include "reports/wording/cases.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <libxml/xmlwriter.h>
#include <stdlib.h>

static void begin(xmlTextWriterPtr xml, const char *element) {
    xmlTextWriterStartElement(xml, BAD_CAST element);
}

static void attribute(xmlTextWriterPtr xml, const char *name, const char *value) {
    xmlTextWriterWriteAttribute(xml, BAD_CAST name, BAD_CAST value);
}

static void count_attribute(xmlTextWriterPtr xml, const char *name, size_t count) {
    xmlTextWriterWriteFormatAttribute(xml, BAD_CAST name, "%zu", count);
}

static void time_attribute(xmlTextWriterPtr xml, double seconds) {
    xmlTextWriterWriteFormatAttribute(xml, BAD_CAST "time", "%.3f", seconds);
}

/* Returns the element that marks the case, or NULL for a pass. */
static const char *outcome_of(const result *one, bool strict) {
    const gate_status status = gate_result_status(one, strict);
    if (status != GATE_CLEAR) {
        return status == GATE_UNEXPECTED ? "failure" : "error";
    }
    return one->verdict == VERDICT_PASS ? NULL : "skipped";
}

static size_t count_outcome(result_span span, bool strict, const char *outcome) {
    size_t count = 0;
    for (size_t i = 0; i < span.count; i++) {
        count += same_text(outcome_of(&span.items[i], strict), outcome);
    }
    return count;
}

static void write_totals(xmlTextWriterPtr xml, result_span span, bool strict, size_t more_errors) {
    count_attribute(xml, "tests", span.count + more_errors);
    count_attribute(xml, "failures", count_outcome(span, strict, "failure"));
    count_attribute(xml, "errors", count_outcome(span, strict, "error") + more_errors);
    time_attribute(xml, tally_of(span).seconds);
}

static void write_case(xmlTextWriterPtr xml, const report *view, const result *one) {
    char *name = test_name(one);
    begin(xml, "testcase");
    attribute(xml, "classname", one->target);
    attribute(xml, "name", name);
    time_attribute(xml, one->seconds);
    const char *outcome = outcome_of(one, view->run.strict);
    if (outcome != NULL) {
        char *note = result_note(one);
        char *detail = verdict_is_finding(one->verdict)
                           ? detail_text(view, one)
                           : xstrdup(one->stale != NULL ? "" : one->message);
        if (one->stale != NULL) {
            text_replace(&detail,
                         xasprintf("%s%s%s", one->stale, has_text(detail) ? "\n" : "", detail));
        }
        begin(xml, outcome);
        attribute(xml, "type", one->stale != NULL ? "stale" : verdict_name(one->verdict));
        attribute(xml, "message", note);
        xmlTextWriterWriteString(xml, BAD_CAST detail);
        xmlTextWriterEndElement(xml);
        free(detail);
        free(note);
    } else if (one->threadless) {
        xmlTextWriterWriteElement(xml, BAD_CAST "system-out", BAD_CAST threadless_phrase(one).text);
    }
    xmlTextWriterEndElement(xml);
    free(name);
}

static void write_property(xmlTextWriterPtr xml, const char *name, const char *value) {
    if (has_text(value)) {
        begin(xml, "property");
        attribute(xml, "name", name);
        attribute(xml, "value", value);
        xmlTextWriterEndElement(xml);
    }
}

static void write_properties(xmlTextWriterPtr xml, const run_info *run, const target_info *target) {
    char *limits = names_text(&target->limits);
    begin(xml, "properties");
    write_property(xml, "limits", has_text(limits) ? limits : "none");
    write_property(xml, "version", target->version);
    write_property(xml, "lastcall", run->version);
    write_property(xml, "seed", run->seed);
    xmlTextWriterEndElement(xml);
    free(limits);
}

static void write_suite(xmlTextWriterPtr xml, const report *view, result_span span) {
    begin(xml, "testsuite");
    attribute(xml, "name", span.items->target);
    write_totals(xml, span, view->run.strict, 0);
    count_attribute(xml, "skipped", count_outcome(span, view->run.strict, "skipped"));
    write_properties(xml, &view->run, report_find_target(view, span.items->target));
    for (size_t i = 0; i < span.count; i++) {
        write_case(xml, view, &span.items[i]);
    }
    xmlTextWriterEndElement(xml);
}

static void write_incomplete_suite(xmlTextWriterPtr xml) {
    begin(xml, "testsuite");
    attribute(xml, "name", "lastcall");
    write_totals(xml, (result_span){0}, false, 1);
    begin(xml, "testcase");
    attribute(xml, "classname", "lastcall");
    attribute(xml, "name", "the run is complete");
    begin(xml, "error");
    attribute(xml, "type", "incomplete");
    attribute(xml, "message", INCOMPLETE_NOTE);
    xmlTextWriterEndElement(xml);
    xmlTextWriterEndElement(xml);
    xmlTextWriterEndElement(xml);
}

static void write_junit(FILE *out, const report *view) {
    xmlTextWriterPtr xml = xmlNewTextWriter(xmlOutputBufferCreateFile(out, NULL));
    if (xml == NULL) {
        out_of_memory();
    }
    xmlTextWriterSetIndent(xml, 1);
    xmlTextWriterStartDocument(xml, NULL, "UTF-8", NULL);
    begin(xml, "testsuites");
    attribute(xml, "name", "lastcall");
    write_totals(xml, all_results(view), view->run.strict, !view->run.complete);
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        write_suite(xml, view, span);
    }
    if (!view->run.complete) {
        write_incomplete_suite(xml);
    }
    if (xmlTextWriterEndDocument(xml) < 0) {
        out_of_memory();
    }
    xmlFreeTextWriter(xml);
}

const report_format junit_format = {
    .name = "JUnit XML",
    .option = "junit",
    .summary = "JUnit XML, for a CI service's test view",
    .write = write_junit,
    .spelt = SPELT_AS_MARKUP,
};
