#include "harness/cli/values.h"

#include "base/macros.h"

#include <ctype.h>
#include <string.h>

enum { SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, FINEST_FRACTION = 1000000000 };

static const uint64_t longest_ms = (uint64_t)MAX_HOURS * HOUR;

/* Reads at least one digit and moves past them all. */
static bool read_digits(const char **at, uint64_t most, uint64_t *number) {
    const char *start = *at;
    for (*number = 0; isdigit((unsigned char)**at); (*at)++) {
        const uint64_t digit = (uint64_t)(**at - '0');
        if (digit > most || *number > (most - digit) / 10) {
            return false;
        }
        *number = *number * 10 + digit;
    }
    return *at != start;
}

bool parse_number(const char *text, uint64_t least, uint64_t most, uint64_t *number) {
    return read_digits(&text, most, number) && *text == '\0' && *number >= least;
}

/* Returns the unit's length in milliseconds, or 0. */
static uint64_t read_unit(const char **at) {
    static const struct {
        const char *name;
        uint64_t ms;
    } units[] = {{"ms", 1}, {"s", SECOND}, {"min", MINUTE}, {"m", MINUTE}, {"h", HOUR}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (strncmp(*at, units[i].name, strlen(units[i].name)) == 0) {
            *at += strlen(units[i].name);
            return units[i].ms;
        }
    }
    return 0;
}

static bool add_term(const char **at, bool first, uint64_t *ms) {
    uint64_t whole = 0;
    uint64_t fraction = 0;
    uint64_t scale = 1;
    if (!read_digits(at, longest_ms, &whole)) {
        return false;
    }
    if (**at == '.') {
        const char *digits = ++*at;
        if (!read_digits(at, FINEST_FRACTION, &fraction)) {
            return false;
        }
        for (; digits < *at && scale <= FINEST_FRACTION; digits++) {
            scale *= 10;
        }
    }
    const uint64_t unit = first && **at == '\0' ? SECOND : read_unit(at);
    *ms += whole * unit + fraction * unit / scale;
    return unit > 0 && scale <= FINEST_FRACTION && *ms <= longest_ms;
}

bool parse_duration(const char *text, uint64_t *ms) {
    *ms = 0;
    for (const char *at = text; *at != '\0';) {
        if (!add_term(&at, at == text, ms)) {
            return false;
        }
    }
    return *ms > 0;
}

bool parse_shard(const char *text, unsigned *shard, unsigned *shards) {
    uint64_t index = 0;
    uint64_t count = 0;
    if (!read_digits(&text, MAX_SHARDS, &index) || *text != '/' ||
        !parse_number(text + 1, 1, MAX_SHARDS, &count) || index < 1 || index > count) {
        return false;
    }
    *shard = (unsigned)index;
    *shards = (unsigned)count;
    return true;
}
