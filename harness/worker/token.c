/*
 * Replay tokens: "VERSION:LANE:RULE:DATA". DATA is base64url over unsigned LEB128 numbers and
 * strings that follow their length, in the order of token_encode, and ends with a checksum of the
 * whole.
 *
 * Version 2 adds the failure's symptom, the misuses that the run went past and the start of the
 * wall clock, which are zero in version 1. Its checksum covers the version too.
 */
#include "harness/worker/spec.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TOKEN_VERSION = 2, CHECKSUM_SIZE = 3, MAX_DATA = 1 << 19 };

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/* One walk over a script both writes and reads it, so the two cannot drift apart. */
typedef struct codec {
    bool reads;
    bool broken;
    size_t at;
    size_t size;
    uint8_t data[MAX_DATA];
} codec;

static uint32_t code_number(codec *stream, uint32_t value, uint32_t most) {
    if (!stream->reads) {
        uint32_t rest = value;
        for (; rest >= 0x80; rest >>= 7) {
            stream->data[stream->size++] = (uint8_t)(rest | 0x80);
        }
        stream->data[stream->size++] = (uint8_t)rest;
        return value;
    }
    uint64_t read = 0;
    for (unsigned shift = 0; shift <= 28 && stream->at < stream->size; shift += 7) {
        const uint8_t byte = stream->data[stream->at++];
        read |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80 && read <= most) {
            return (uint32_t)read;
        }
    }
    stream->broken = true;
    return 0;
}

static bool code_flag(codec *stream, bool flag) { return code_number(stream, flag, 1) != 0; }

static void code_text(codec *stream, char *text, size_t size) {
    const uint32_t length = code_number(stream, (uint32_t)strlen(text), (uint32_t)size - 1);
    for (uint32_t i = 0; i < length; i++) {
        text[i] = (char)code_number(stream, (unsigned char)text[i], UINT8_MAX);
    }
    text[length] = '\0';
}

static void code_spec(codec *stream, run_spec *spec) {
    code_text(stream, spec->scenario, sizeof spec->scenario);
    spec->shape.count = code_number(stream, spec->shape.count, MAX_SHAPES);
    for (unsigned i = 0; i < spec->shape.count; i++) {
        spec->shape.values[i] = code_number(stream, spec->shape.values[i], UINT32_MAX);
    }
    spec->faults.count = code_number(stream, spec->faults.count, MAX_ARMS);
    for (fault_arm *arm = spec->faults.arms; arm < spec->faults.arms + spec->faults.count; arm++) {
        code_text(stream, arm->name, sizeof arm->name);
        arm->nth = code_number(stream, arm->nth, UINT32_MAX);
        arm->variant = (uint8_t)code_number(stream, arm->variant, UINT8_MAX);
        arm->persistent = code_flag(stream, arm->persistent);
    }
    spec->checks_leaks = code_flag(stream, spec->checks_leaks);
    spec->strategy = code_number(stream, spec->strategy, STRATEGY_COUNT - 1);
    if (spec->strategy != STRATEGY_REPLAY) {
        spec->seed = code_number(stream, spec->seed, UINT32_MAX);
        spec->expected_choices = code_number(stream, spec->expected_choices, UINT32_MAX - 1);
    }
}

static void code_additions(codec *stream, script *played) {
    played->failure.symptom = code_number(stream, played->failure.symptom, UINT32_MAX);
    played->misuses_passed = code_number(stream, played->misuses_passed, UINT32_MAX);
    const uint64_t epoch = (uint64_t)played->wall_epoch_s;
    const uint64_t high = code_number(stream, (uint32_t)(epoch >> 32), UINT32_MAX);
    played->wall_epoch_s = (int64_t)(high << 32 | code_number(stream, (uint32_t)epoch, UINT32_MAX));
}

static void code_script(codec *stream, script *played) {
    if (played->version >= 2) {
        code_additions(stream, played);
    }
    played->failure.kind = code_number(stream, played->failure.kind, STOP_KINDS - 1);
    played->failure.aside = code_flag(stream, played->failure.aside);
    code_text(stream, played->failure.rule, sizeof played->failure.rule);
    played->history_count = code_number(stream, played->history_count, MAX_BATCH);
    for (unsigned i = 0; i < played->history_count; i++) {
        code_spec(stream, &played->history[i]);
    }
    code_spec(stream, &played->last);
    played->decision_count = code_number(stream, played->decision_count, MAX_DECISIONS);
    decision previous = {0};
    for (decision *each = played->decisions; each < played->decisions + played->decision_count;
         each++) {
        each->thread =
            previous.thread + code_number(stream, each->thread - previous.thread, UINT32_MAX);
        const uint32_t base = each->thread == previous.thread ? previous.count : 0;
        each->count = base + code_number(stream, each->count - base, UINT32_MAX);
        each->value = code_number(stream, each->value, UINT32_MAX);
        previous = *each;
    }
}

static uint8_t checksum_byte(const script *played, const codec *stream, size_t size,
                             unsigned index) {
    const uint64_t start = index + CHECKSUM_SIZE * (played->version - 1);
    uint64_t hash = hash_text(hash_text(start, played->lane), played->rule);
    for (size_t i = 0; i < size; i++) {
        hash = hash_mix(hash, stream->data[i]);
    }
    return (uint8_t)hash;
}

static char *to_base64(const codec *stream) {
    char *const text = xcalloc(stream->size * 4 / 3 + 2, 1);
    size_t length = 0;
    uint32_t bits = 0;
    unsigned held = 0;
    for (size_t i = 0; i < stream->size; i++) {
        bits = bits << 8 | stream->data[i];
        for (held += 8; held >= 6; held -= 6) {
            text[length++] = digits[bits >> (held - 6) & 63];
        }
    }
    if (held > 0) {
        text[length] = digits[bits << (6 - held) & 63];
    }
    return text;
}

static bool from_base64(const char *text, codec *stream) {
    uint32_t bits = 0;
    unsigned held = 0;
    for (; *text != '\0'; text++) {
        const char *const digit = strchr(digits, *text);
        if (digit == NULL || stream->size == MAX_DATA) {
            return false;
        }
        bits = bits << 6 | (uint32_t)(digit - digits);
        held += 6;
        if (held >= 8) {
            held -= 8;
            stream->data[stream->size++] = (uint8_t)(bits >> held);
        }
    }
    return held < 6 && (bits & ((1U << held) - 1)) == 0;
}

char *token_encode(const script *played) {
    codec *const stream = xcalloc(1, sizeof *stream);
    script *const copy = xcalloc(1, sizeof *copy);
    *copy = *played;
    copy->version = TOKEN_VERSION;
    code_script(stream, copy);
    const size_t size = stream->size;
    for (unsigned i = 0; i < CHECKSUM_SIZE; i++) {
        stream->data[stream->size++] = checksum_byte(copy, stream, size, i);
    }
    char *const data = to_base64(stream);
    char *const token = xasprintf("%d:%s:%s:%s", TOKEN_VERSION, played->lane, played->rule, data);
    free(data);
    free(copy);
    free(stream);
    return token;
}

static bool decode_data(const char *data, codec *stream, script *played) {
    if (!from_base64(data, stream) || stream->size < CHECKSUM_SIZE) {
        return false;
    }
    stream->size -= CHECKSUM_SIZE;
    for (unsigned i = 0; i < CHECKSUM_SIZE; i++) {
        if (stream->data[stream->size + i] != checksum_byte(played, stream, stream->size, i)) {
            return false;
        }
    }
    stream->reads = true;
    code_script(stream, played);
    return !stream->broken && stream->at == stream->size;
}

const char *token_decode(const char *token, script *played) {
    memset(played, 0, sizeof *played);
    char version[8] = "";
    int data_at = 0;
    sscanf(token, "%7[0-9]:%63[a-z]:%63[a-z0-9.-]:%n", version, played->lane, played->rule,
           &data_at);
    if (data_at == 0) {
        return "the replay token is malformed. Copy it whole from the report: it looks like "
               "2:sim:RULE:DATA";
    }
    played->version = (unsigned)strtol(version, NULL, 10);
    if (played->version < 1 || played->version > TOKEN_VERSION) {
        return "the replay token has a version that this lastcall does not know. Upgrade lastcall";
    }
    codec *const stream = xcalloc(1, sizeof *stream);
    const bool is_whole = decode_data(token + data_at, stream, played);
    free(stream);
    return is_whole ? NULL
                    : "the replay token is damaged or cut short. Copy it whole from the report";
}
