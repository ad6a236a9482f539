/* A small seeded generator (SplitMix64). The same seed gives the same numbers on every machine. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

typedef struct rng {
    uint64_t state;
} rng;

static inline uint64_t hash_mix(uint64_t hash, uint64_t value) {
    uint64_t bits = hash + (value + 1) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

static inline uint64_t hash_text(uint64_t hash, const char *text) {
    for (; *text != '\0'; text++) {
        hash = hash_mix(hash, (unsigned char)*text);
    }
    return hash;
}

static inline uint64_t rng_next(rng *generator) {
    generator->state += UINT64_C(0x9e3779b97f4a7c15);
    return hash_mix(generator->state, 0);
}

/* A number from 0 to bound - 1. */
static inline uint32_t rng_below(rng *generator, uint32_t bound) {
    return (uint32_t)(((rng_next(generator) >> 32) * bound) >> 32);
}

#endif
