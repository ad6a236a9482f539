/* Strict readers of the values that options take. Each returns false for anything else. */
#ifndef HARNESS_CLI_VALUES_H
#define HARNESS_CLI_VALUES_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_SHARDS = 100000, MAX_HOURS = 24 * 365, LEAST_MIB = 16, MAX_TIB = 64 };

/* Decimal digits only. */
bool parse_number(const char *text, uint64_t least, uint64_t most, uint64_t *number);
/* Such as 500ms, 30s, 1.5m, 2h or 1m30s, from 1 ms to MAX_HOURS. A bare number is seconds. */
bool parse_duration(const char *text, uint64_t *ms);
/* Such as 512M, 1.5G or 2GiB, from LEAST_MIB to MAX_TIB. Units count in 1024s, and are needed. */
bool parse_size(const char *text, uint64_t *mib);
/* I/N, with I from 1 to N. */
bool parse_shard(const char *text, unsigned *shard, unsigned *shards);
/* Such as TERM, SIGINT or 15. Not one that reports a crash, or only stops or continues. */
bool parse_stop_signal(const char *text, int *number);

#endif
