#include "bench/measure.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds_in(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

measurement measure_lastcall(const char *const *arguments) {
    FILE *output = tmpfile();
    const timing start = timing_now();
    const pid_t child = output != NULL ? fork() : -1;
    if (child == 0) {
        dup2(fileno(output), STDOUT_FILENO);
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        execv(BUILD_DIR "/lastcall", (char *const *)arguments);
        _exit(127);
    }
    struct rusage used = {0};
    measurement made = {0};
    if (child > 0 && wait4(child, NULL, 0, &used) == child) {
        made.took = (timing){timing_since(start).wall,
                             seconds_in(used.ru_utime) + seconds_in(used.ru_stime)};
        made.peak_megabytes = (double)used.ru_maxrss / 1024;
        rewind(output);
        made.output = json_loadf(output, 0, NULL);
        fclose(output);
    }
    if (made.output == NULL) {
        fputs("lastcall-bench: this gave no JSON. Run it to see why:\n ", stderr);
        for (; *arguments != NULL; arguments++) {
            fprintf(stderr, " %s", *arguments);
        }
        fputc('\n', stderr);
        exit(3);
    }
    return made;
}

const json_t *result_for(const measurement *made, const char *rule) {
    const json_t *results = json_object_get(made->output, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        if (strcmp(json_string_value(json_object_get(result, "rule")), rule) == 0) {
            return result;
        }
    }
    return NULL;
}

double number_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

const char *with_spread(double *samples, size_t count, int decimals) {
    static char texts[8][64];
    static size_t next;
    char *text = texts[next++ % 8];
    const summary all = summarise(samples, count);
    snprintf(text, sizeof texts[0], "%.*f (%.*f-%.*f)", decimals, all.median, decimals,
             all.lower_quartile, decimals, all.upper_quartile);
    return text;
}
