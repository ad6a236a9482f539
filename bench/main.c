/* Runs the benchmarks that are named, or all of them. */
#include "base/macros.h"
#include "bench/bench.h"

#include <stdio.h>
#include <string.h>

typedef struct benchmark {
    const char *name;
    const char *summary;
    void (*run)(void);
} benchmark;

static const benchmark benchmarks[] = {
    {"rate", "schedules a second, controlled and native", bench_rate},
    {"finding", "runs and seconds to the first failure", bench_finding},
    {"defects", "one defect for one mistake, on five seeds", bench_defects},
    {"defect-cost", "a broken pool's audit beside its mended twin's", bench_defect_cost},
    {"scaling", "more jobs, more schedules and more tasks", bench_scaling},
    {"executor", "the reference executor beside GLib's pool", bench_executor},
};

static const benchmark *find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(benchmarks); i++) {
        if (strcmp(benchmarks[i].name, name) == 0) {
            return &benchmarks[i];
        }
    }
    return NULL;
}

static void print_usage(FILE *out) {
    fputs("Usage: lastcall-bench [NAME...]\n\n", out);
    for (size_t i = 0; i < COUNT_OF(benchmarks); i++) {
        fprintf(out, "  %-12s %s\n", benchmarks[i].name, benchmarks[i].summary);
    }
}

static void run(const benchmark *chosen) {
    printf("== %s: %s\n", chosen->name, chosen->summary);
    chosen->run();
    putchar('\n');
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            print_usage(stdout);
            return 0;
        }
        if (find(argv[i]) == NULL) {
            fprintf(stderr, "lastcall-bench: unknown benchmark '%s'\n", argv[i]);
            print_usage(stderr);
            return 2;
        }
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (int i = 1; i < argc; i++) {
        run(find(argv[i]));
    }
    for (size_t i = 0; argc == 1 && i < COUNT_OF(benchmarks); i++) {
        run(&benchmarks[i]);
    }
    return 0;
}
