/* Answers as Catch2 3 does, which Debian 12 lacks. It takes a name without escapes. */
#include "race.h"

#include <stdio.h>
#include <string.h>

static bool has(char **arguments, const char *word) {
    while (*arguments != NULL && strcmp(*arguments, word) != 0) {
        arguments++;
    }
    return *arguments != NULL;
}

int main(int count, char **arguments) {
    (void)count;
    if (has(arguments, "--list-tests") && has(arguments, "--reporter=xml")) {
        puts("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<MatchingTests>");
        const char *const names[] = {"skips", "a &lt; b races", "lost"};
        for (size_t i = 0; i < 3; i++) {
            printf("  <TestCase>\n    <Name>%s</Name>\n    <ClassName/>\n  </TestCase>\n",
                   names[i]);
        }
        puts("</MatchingTests>");
        return 0;
    }
    if (has(arguments, "--list-tests") || has(arguments, "--list-tags")) {
        printf("%s%s", "All available test cases:\n", "Tags for matching test cases:\n");
        return 0;
    }
    if (has(arguments, "a < b races")) {
        return sum_of_two(true) != 2;
    }
    puts(has(arguments, "skips") ? "test cases: 1 | 1 skipped" : "No tests ran");
    return has(arguments, "--allow-running-no-tests") ? 0 : 4;
}
