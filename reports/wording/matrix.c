#include "reports/wording/matrix.h"

#include "reports/model/record.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

/* A file need not describe its targets, but a rule's id begins with its kind. */
static char *kind_of(const matrix_column *column) {
    if (has_text(column->results.items->suite)) {
        return xasprintf("cases of %s", column->results.items->suite);
    }
    if (has_text(column->target->kind)) {
        return xstrdup(column->target->kind);
    }
    for (size_t i = 0; i < column->results.count; i++) {
        const char *rule = column->results.items[i].rule;
        if (!is_process_rule(rule)) {
            return xasprintf("%.*s", (int)strcspn(rule, "."), rule);
        }
    }
    return xstrdup("process");
}

static void add_rows(matrix_table *table, const report *view) {
    ranking checked = {0};
    for (size_t i = 0; i < table->columns_count; i++) {
        for (size_t j = 0; j < table->columns[i].results.count; j++) {
            ranking_add(&checked, table->columns[i].results.items[j].rule);
        }
    }
    const size_t used = checked.count;
    table->rows = xcalloc(view->rules_count, sizeof(const rule_info *));
    for (int process = 0; process <= 1; process++) {
        for (size_t i = 0; i < view->rules_count; i++) {
            const rule_info *rule = &view->rules[i];
            if (is_process_rule(rule->id) == process && ranking_place(&checked, rule->id) < used) {
                table->rows[table->rows_count++] = rule;
            }
        }
    }
    ranking_free(&checked);
}

static int compare_widths(const void *left, const void *right) {
    const matrix_table *first = left;
    const matrix_table *second = right;
    if (first->columns_count != second->columns_count) {
        return first->columns_count > second->columns_count ? -1 : 1;
    }
    return first->columns->results.items < second->columns->results.items ? -1 : 1;
}

matrix matrix_of(const report *view) {
    matrix whole = {xcalloc(view->targets_count, sizeof *whole.tables), 0};
    ranking kinds = {0};
    matrix_column column;
    for (size_t first = 0; first < view->results_count; first += column.results.count) {
        column.results = view_target_span(view, first);
        column.target = report_find_target(view, view->results[first].target);
        char *kind = kind_of(&column);
        matrix_table *table = &whole.tables[ranking_place(&kinds, kind)];
        text_replace(&table->kind, kind);
        table->of_cases = has_text(column.results.items->suite);
        *APPEND(table->columns, table->columns_count) = column;
    }
    whole.count = kinds.count;
    ranking_free(&kinds);
    for (size_t i = 0; i < whole.count; i++) {
        add_rows(&whole.tables[i], view);
    }
    qsort(whole.tables, whole.count, sizeof *whole.tables, compare_widths);
    return whole;
}

void matrix_free(matrix *doomed) {
    for (size_t i = 0; i < doomed->count; i++) {
        free(doomed->tables[i].kind);
        free(doomed->tables[i].columns);
        free(doomed->tables[i].rows);
    }
    free(doomed->tables);
    *doomed = (matrix){0};
}
