/* The benchmarks. Each prints its method and its figures; main.c lists them by name. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

void bench_rate(void);
void bench_finding(void);
void bench_defects(void);
void bench_defect_cost(void);
void bench_scaling(void);
void bench_executor(void);

#endif
