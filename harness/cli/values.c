#include "harness/cli/values.h"

#include "base/macros.h"

#include <ctype.h>
#include <signal.h>
#include <string.h>
#include <strings.h>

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

/* The number `whole + fraction / scale`. */
typedef struct decimal {
    uint64_t whole;
    uint64_t fraction;
    uint64_t scale;
} decimal;

static bool read_decimal(const char **at, uint64_t most, decimal *number) {
    *number = (decimal){.scale = 1};
    if (!read_digits(at, most, &number->whole)) {
        return false;
    }
    if (**at == '.') {
        const char *digits = ++*at;
        if (!read_digits(at, FINEST_FRACTION, &number->fraction)) {
            return false;
        }
        for (; digits < *at && number->scale <= FINEST_FRACTION; digits++) {
            number->scale *= 10;
        }
    }
    return number->scale <= FINEST_FRACTION;
}

static uint64_t times(decimal number, uint64_t unit) {
    return number.whole * unit + number.fraction * unit / number.scale;
}

static bool add_term(const char **at, bool first, uint64_t *ms) {
    decimal number;
    if (!read_decimal(at, longest_ms, &number)) {
        return false;
    }
    const uint64_t unit = first && **at == '\0' ? SECOND : read_unit(at);
    *ms += times(number, unit);
    return unit > 0 && *ms <= longest_ms;
}

bool parse_size(const char *text, uint64_t *mib) {
    static const char units[] = "KMGT";
    const uint64_t most_kib = (uint64_t)MAX_TIB << 30;
    decimal number;
    if (!read_decimal(&text, most_kib, &number) || *text == '\0') {
        return false;
    }
    const char *unit = strchr(units, toupper((unsigned char)*text++));
    if (unit == NULL ||
        (*text != '\0' && strcasecmp(text, "B") != 0 && strcasecmp(text, "iB") != 0)) {
        return false;
    }
    const uint64_t kib = UINT64_C(1) << (10 * (unit - units));
    if (number.whole > most_kib / kib) {
        return false;
    }
    *mib = times(number, kib) / 1024;
    return *mib >= LEAST_MIB && *mib <= most_kib / 1024;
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

bool parse_stop_signal(const char *text, int *number) {
    static const int fitting[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGKILL, SIGUSR1,  SIGUSR2,
                                  SIGPIPE, SIGALRM, SIGTERM, SIGXCPU, SIGWINCH, SIGPWR};
    uint64_t given = 0;
    const bool is_number = parse_number(text, 1, (uint64_t)SIGRTMAX, &given);
    const char *name = strncasecmp(text, "SIG", strlen("SIG")) == 0 ? text + strlen("SIG") : text;
    for (size_t i = 0; i < COUNT_OF(fitting); i++) {
        if (is_number ? (int)given == fitting[i]
                      : strcasecmp(name, sigabbrev_np(fitting[i])) == 0) {
            *number = fitting[i];
            return true;
        }
    }
    *number = (int)given;
    return is_number && *number >= SIGRTMIN;
}
