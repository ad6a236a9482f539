#include "reports/gate/baseline.h"
#include "reports/model/defects.h"
#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/atomic_file.h"
#include "reports/text/ci_log.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SUMMARY = 200 };

static bool needs_quotes(const char *name) {
    for (const unsigned char *each = (const unsigned char *)name; *each != '\0'; each++) {
        if (*each <= ' ' || *each > '~' || strchr("#\"'", *each) != NULL ||
            starts_with(name, "::")) {
            return true;
        }
    }
    return false;
}

static void write_name(FILE *out, const char *name) {
    if (!needs_quotes(name)) {
        fputs(name, out);
        return;
    }
    fputc('"', out);
    for (const unsigned char *each = (const unsigned char *)name; *each != '\0'; each++) {
        if (*each < ' ' || *each == 0x7f || opens_ci_command(name, (const char *)each)) {
            fprintf(out, "\\x%02x", *each);
        } else {
            fprintf(out, "%s%c", *each == '"' || *each == '\\' ? "\\" : "", *each);
        }
    }
    fputc('"', out);
}

static void compose_text(baseline_line *entry) {
    text_buffer line;
    write_name(text_open(&line), entry->target);
    fprintf(line.out, " %s %s", entry->rule, verdict_name(entry->verdict));
    if (entry->defect != NULL) {
        fprintf(line.out, " %s", entry->defect);
    }
    if (has_text(entry->reason)) {
        fprintf(line.out, "  # %s", entry->reason);
    }
    text_replace(&entry->text, text_close(&line));
}

static baseline_line *add_entry(baseline *known, const result *finding, verdict given) {
    baseline_line *entry = APPEND(known->lines, known->lines_count);
    entry->target = entry_name(finding->target);
    entry->rule = text_visible(or_empty(finding->rule), false);
    entry->verdict = given;
    return entry;
}

/* Returns a finding that takes the entry's place because only its verdict has changed, or NULL. */
static const result *successor(const baseline *known, const baseline_line *entry,
                               const report *run) {
    const result *found = NULL;
    for (size_t i = 0; i < run->results_count && entry->defect == NULL; i++) {
        const result *each = &run->results[i];
        if (entry_is_about(entry, each)) {
            if (each->verdict == entry->verdict) {
                return NULL;
            }
            if (verdict_is_finding(each->verdict) && baseline_find_rule(known, each) == NULL) {
                found = each;
            }
        }
    }
    return found;
}

static void follow_verdicts(baseline *known, const report *run) {
    for (size_t i = 0; i < known->lines_count; i++) {
        const result *changed = successor(known, &known->lines[i], run);
        if (changed != NULL) {
            known->lines[i].verdict = changed->verdict;
            compose_text(&known->lines[i]);
        }
    }
}

static void drop_disproved(baseline *known, const report *run) {
    size_t kept = 0;
    for (size_t i = 0; i < known->lines_count; i++) {
        if (baseline_disproof(&known->lines[i], run) != NULL) {
            baseline_line_free(&known->lines[i]);
        } else {
            known->lines[kept++] = known->lines[i];
        }
    }
    known->lines_count = kept;
}

static bool is_covered(const baseline *known, const defect *one) {
    for (size_t i = 0; i < one->sightings_count; i++) {
        if (baseline_find_defect(known, one->sightings[i].under, one->sightings[i].run) == NULL) {
            return false;
        }
    }
    return true;
}

/* An id alone would tell a reader of the file nothing, so the summary stands in for a reason. */
static char *reason_for(const defect *one, const baseline *other) {
    for (size_t i = 0; i <= one->sightings_count; i++) {
        const sighting seen = i == 0 ? one->lead : one->sightings[i - 1];
        const baseline_line *entry = baseline_find_defect(other, seen.under, seen.run);
        if (entry != NULL && has_text(entry->reason)) {
            return xstrdup(entry->reason);
        }
    }
    char *text =
        has_text(one->known) ? xstrdup(one->known) : text_shortened(one->summary, MAX_SUMMARY);
    char *reason = text_visible(text, false);
    free(text);
    text_replace(&reason, text_for_log(reason, SPELT_AS_TEXT));
    return reason;
}

static baseline_line *entry_naming(const baseline *known, const defect *one) {
    for (size_t i = 0; i < known->lines_count; i++) {
        if (same_text(known->lines[i].defect, one->id) &&
            entry_is_of_target(&known->lines[i], one->lead.under)) {
            return &known->lines[i];
        }
    }
    return NULL;
}

static void add_defects(baseline *known, const report *run, const baseline *other) {
    defect_list found = defects_of(run);
    for (const defect *each = found.items; each < found.items + found.count; each++) {
        if (!is_defect_id(each->id) || each->is_remark || is_covered(known, each)) {
            continue;
        }
        baseline_line *entry = entry_naming(known, each);
        if (entry == NULL) {
            entry = add_entry(known, each->lead.under, each->verdict);
            entry->defect = xstrdup(each->id);
            entry->reason = reason_for(each, other);
        }
        entry->verdict = each->verdict;
        compose_text(entry);
    }
    defects_free(&found);
}

static bool needs_rule_entry(const baseline *known, const result *one) {
    bool is_left = one->witnesses_count == 0 && baseline_find_rule(known, one) == NULL;
    for (size_t i = 0; i < one->witnesses_count; i++) {
        is_left = is_left || baseline_find_defect(known, one, &one->witnesses[i]) == NULL;
    }
    return is_left && verdict_is_finding(one->verdict);
}

static void add_rules(baseline *known, const report *run) {
    for (const result *each = run->results; each < run->results + run->results_count; each++) {
        if (needs_rule_entry(known, each)) {
            baseline_line *entry = add_entry(known, each, each->verdict);
            entry->reason = text_visible(or_empty(each->known), false);
            compose_text(entry);
        }
    }
}

static void borrow_reasons(baseline *known, const baseline *other) {
    for (baseline_line *entry = known->lines; entry < known->lines + known->lines_count; entry++) {
        if (entry->target == NULL || has_text(entry->reason)) {
            continue;
        }
        const result like = {
            .target = entry->target, .rule = entry->rule, .verdict = entry->verdict};
        const baseline_line *same =
            baseline_find_defect(other, &like, &(witness){.defect = entry->defect});
        if (same != NULL && has_text(same->reason)) {
            text_replace(&entry->reason, xstrdup(same->reason));
            compose_text(entry);
        }
    }
}

static baseline_line header_of(long version) {
    return (baseline_line){.text = xasprintf("# " BASELINE_HEADER "%ld", version),
                           .version = version};
}

/* The version rises only when it must, so that a file stays readable to all who could read it. */
static void raise_version(baseline *known) {
    baseline_line *header = NULL;
    bool names_defects = false;
    for (size_t i = known->lines_count; i-- > 0;) {
        header = known->lines[i].version > 0 ? &known->lines[i] : header;
        names_defects = names_defects || known->lines[i].defect != NULL;
    }
    if (!names_defects || (header != NULL && header->version == BASELINE_VERSION)) {
        return;
    }
    if (header == NULL) {
        APPEND(known->lines, known->lines_count)->text = NULL;
        header = known->lines;
        memmove(header + 1, header, (known->lines_count - 1) * sizeof *header);
    } else {
        baseline_line_free(header);
    }
    *header = header_of(BASELINE_VERSION);
}

void baseline_update(baseline *known, const report *run, const baseline *other) {
    if (known->lines_count == 0) {
        *APPEND(known->lines, known->lines_count) = header_of(1);
        APPEND(known->lines, known->lines_count)->text =
            xstrdup("# TARGET RULE VERDICT [DEFECT]  # reason");
    }
    follow_verdicts(known, run);
    drop_disproved(known, run);
    add_defects(known, run, other);
    add_rules(known, run);
    borrow_reasons(known, other);
    raise_version(known);
}

bool baseline_save(const baseline *known, const char *path, char **error) {
    text_buffer file;
    text_open(&file);
    for (size_t i = 0; i < known->lines_count; i++) {
        fprintf(file.out, "%s\n", known->lines[i].text);
    }
    char *bytes = text_close(&file);
    const bool saved = atomic_write(path, bytes, file.size, error);
    free(bytes);
    return saved;
}
