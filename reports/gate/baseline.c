#include "reports/gate/baseline.h"

#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/atomic_file.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void free_line(baseline_line *line) {
    free(line->text);
    free(line->target);
    free(line->rule);
    free(line->reason);
}

void baseline_free(baseline *doomed) {
    for (size_t i = 0; i < doomed->lines_count; i++) {
        free_line(&doomed->lines[i]);
    }
    free(doomed->lines);
    free(doomed->path);
    *doomed = (baseline){0};
}

/* A result file spells out the bytes of a name that are not UTF-8, so entries do the same. */
static char *entry_name(const char *target) {
    return text_as_utf8(or_empty(target), strlen(or_empty(target)));
}

static bool is_about(const baseline_line *entry, const result *one) {
    if (entry->target == NULL || strcasecmp(entry->rule, or_empty(one->rule)) != 0) {
        return false;
    }
    char *name = entry_name(one->target);
    const bool same = strcasecmp(entry->target, name) == 0;
    free(name);
    return same;
}

const baseline_line *baseline_find(const baseline *known, const result *one) {
    for (size_t i = 0; i < known->lines_count; i++) {
        if (known->lines[i].verdict == one->verdict && is_about(&known->lines[i], one)) {
            return &known->lines[i];
        }
    }
    return NULL;
}

/* Every check adds to the process rules, so only a whole run can clear one. */
static bool is_partial(const result *one, const run_info *run) {
    return one->partial || (is_process_rule(one->rule) && run->shards > 1);
}

const result *baseline_disproof(const baseline_line *entry, const report *run) {
    const result *pass = NULL;
    for (size_t i = 0; i < run->results_count; i++) {
        const result *each = &run->results[i];
        if (!is_about(entry, each)) {
            continue;
        }
        if (each->verdict == entry->verdict) {
            return NULL;
        }
        if (pass == NULL && each->verdict == VERDICT_PASS && !is_partial(each, &run->run)) {
            pass = each;
        }
    }
    /* An interrupted run may not have reached the lane that has the finding. */
    return run->run.complete ? pass : NULL;
}

static bool needs_quotes(const char *name) {
    for (const unsigned char *each = (const unsigned char *)name; *each != '\0'; each++) {
        if (*each <= ' ' || *each > '~' || strchr("#\"'", *each) != NULL) {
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
        if (*each < ' ' || *each == 0x7f) {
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
    if (has_text(entry->reason)) {
        fprintf(line.out, "  # %s", entry->reason);
    }
    text_replace(&entry->text, text_close(&line));
}

static void add_entry(baseline *known, const result *finding) {
    baseline_line *entry = APPEND(known->lines, known->lines_count);
    entry->target = entry_name(finding->target);
    entry->rule = text_visible(or_empty(finding->rule), false);
    entry->verdict = finding->verdict;
    entry->reason = text_visible(or_empty(finding->known), false);
    compose_text(entry);
}

/* Returns a finding that takes the entry's place because only its verdict has changed, or NULL. */
static const result *successor(const baseline *known, const baseline_line *entry,
                               const report *run) {
    const result *found = NULL;
    for (size_t i = 0; i < run->results_count; i++) {
        const result *each = &run->results[i];
        if (is_about(entry, each)) {
            if (each->verdict == entry->verdict) {
                return NULL;
            }
            if (verdict_is_finding(each->verdict) && baseline_find(known, each) == NULL) {
                found = each;
            }
        }
    }
    return found;
}

void baseline_update(baseline *known, const report *run) {
    if (known->lines_count == 0) {
        APPEND(known->lines, known->lines_count)->text =
            xasprintf("# " BASELINE_HEADER "%d", BASELINE_VERSION);
        APPEND(known->lines, known->lines_count)->text = xstrdup("# TARGET RULE VERDICT  # reason");
    }
    for (size_t i = 0; i < known->lines_count; i++) {
        const result *changed = successor(known, &known->lines[i], run);
        if (changed != NULL) {
            known->lines[i].verdict = changed->verdict;
            compose_text(&known->lines[i]);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < known->lines_count; i++) {
        if (baseline_disproof(&known->lines[i], run) != NULL) {
            free_line(&known->lines[i]);
        } else {
            known->lines[kept++] = known->lines[i];
        }
    }
    known->lines_count = kept;
    for (size_t i = 0; i < run->results_count; i++) {
        const result *each = &run->results[i];
        if (verdict_is_finding(each->verdict) && baseline_find(known, each) == NULL) {
            add_entry(known, each);
        }
    }
}

void baseline_borrow_reasons(baseline *known, const baseline *other) {
    for (size_t i = 0; i < known->lines_count; i++) {
        baseline_line *entry = &known->lines[i];
        if (entry->target == NULL || has_text(entry->reason)) {
            continue;
        }
        const result like = {
            .target = entry->target, .rule = entry->rule, .verdict = entry->verdict};
        const baseline_line *same = baseline_find(other, &like);
        if (same != NULL && has_text(same->reason)) {
            text_replace(&entry->reason, xstrdup(same->reason));
            compose_text(entry);
        }
    }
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
