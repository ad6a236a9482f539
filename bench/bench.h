/* The benchmarks. Each prints its method and its figures; main.c lists them by name. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

void bench_executor(void);

#endif
