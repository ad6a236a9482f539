#include "harness/rules/symptom.h"

#include "harness/rules/catalogue.h"

#include <fnmatch.h>

bool lc_shows(const lc_symptom *symptom, const lc_failure *failure) {
    const char *globs = symptom->shown_by;
    char glob[MAX_TEXT];
    while (next_word(&globs, "|", glob, sizeof glob)) {
        if (fnmatch(glob, failure->expected, 0) == 0) {
            return true;
        }
    }
    return false;
}
