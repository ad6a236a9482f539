/* What the formats say of the cases of test suites. Each case is a target of its own. */
#ifndef REPORTS_WORDING_CASES_H
#define REPORTS_WORDING_CASES_H

#include "reports/wording/wording.h"

/* The result that stands for a case: the first with the worst verdict. */
const result *case_outcome(result_span of_case);
/* "it starts no thread, so it got one run", or "" if the result's case starts some. */
phrase threadless_phrase(const result *one);
/* "3 passed, 1 failed; 2 start no thread and got one run each", or "" if there is no case. */
phrase cases_phrase(const report *view);

#endif
