/* Lays a view out as rule-by-target tables, one for each kind, since kinds share few rules. */
#ifndef REPORTS_WORDING_MATRIX_H
#define REPORTS_WORDING_MATRIX_H

#include "reports/wording/view.h"

typedef struct matrix_column {
    const target_info *target;
    result_span results; /* span_of_rule() gives a cell */
} matrix_column;

typedef struct matrix_table {
    char *kind;    /* or the name of a suite */
    bool of_cases; /* they may be many, so the table is shown with a row for each */
    matrix_column *columns;
    size_t columns_count;
    const rule_info **rows; /* the kind's own rules, then the process rules */
    size_t rows_count;
} matrix_table;

/* It points into the view. */
typedef struct matrix {
    matrix_table *tables;
    size_t count;
} matrix;

matrix matrix_of(const report *view);
void matrix_free(matrix *doomed);

#endif
