/* TAP version 13. Findings that do not gate are TODO, so a harness agrees with the exit status. */
#include "reports/formats/format.h"
#include "reports/gate/gate.h"
#include "reports/text/text.h"
#include "reports/wording/cases.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

static void escape_directives(FILE *out, const char *text) {
    for (; *text != '\0'; text++) {
        fprintf(out, "%s%c", *text == '#' || *text == '\\' ? "\\" : "", *text);
    }
}

static void escape_yaml(FILE *out, const char *text) {
    for (; *text != '\0'; text++) {
        if (*text == '\n' || *text == '\t') {
            fputs(*text == '\n' ? "\\n" : "\\t", out);
        } else {
            fprintf(out, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
        }
    }
}

static void write_diagnostics(FILE *out, const report *view, const result *one) {
    write_escaped(out, escape_yaml, "  ---\n  verdict: %s\n  message: \"%s\"\n",
                  verdict_name(one->verdict), one->stale != NULL ? one->stale : one->message);
    if (has_text(one->replay)) {
        write_escaped(out, escape_yaml, "  replay: \"%s\"\n", one->replay);
    }
    fputs("  ...\n", out);
    if (verdict_is_finding(one->verdict)) {
        char *detail = detail_text(view, one);
        write_lines(out, "#", "#", detail);
        free(detail);
    }
}

static void write_point(FILE *out, const report *view, size_t index) {
    const result *one = &view->results[index];
    const bool ok = !needs_attention(one);
    char *name = test_name(one);
    char *note = result_note(one);
    write_escaped(out, escape_directives, "%s %zu - %s", ok ? "ok" : "not ok", index + 1, name);
    if (one->verdict != VERDICT_PASS && gate_result_status(one, view->run.strict) == GATE_CLEAR) {
        write_escaped(out, escape_directives, " # %s %s", ok ? "SKIP" : "TODO", note);
    }
    fputc('\n', out);
    if (!ok) {
        write_diagnostics(out, view, one);
    } else if (one->verdict == VERDICT_PASS) {
        write_lines(out, "# ", "# ", threadless_phrase(one).text);
    }
    free(note);
    free(name);
}

static void write_tap(FILE *out, const report *view) {
    const size_t points = view->results_count + !view->run.complete;
    fprintf(out, "TAP version 13\n1..%zu%s\n", points,
            points == 0 ? " # SKIP nothing was checked" : "");
    for (size_t i = 0; i < view->targets_count; i++) {
        if (view->targets[i].limits.count > 0) {
            char *limits = names_text(&view->targets[i].limits);
            fprintf(out, "# %s declares %s\n", view->targets[i].name, limits);
            free(limits);
        }
    }
    for (size_t i = 0; i < view->results_count; i++) {
        write_point(out, view, i);
    }
    if (!view->run.complete) {
        fprintf(out, "not ok %zu - " INCOMPLETE_NOTE "\n", points);
    }
}

const report_format tap_format = {
    .name = "TAP",
    .option = "tap",
    .summary = "TAP version 13, for prove and other harnesses",
    .write = write_tap,
};
