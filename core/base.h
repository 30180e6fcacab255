/* Small things that every folder needs. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

enum {
    SCAN_MS = 500,
    SECOND_MS = 1000,
    MINUTE_MS = 60 * SECOND_MS,
    HOUR_MS = 60 * MINUTE_MS,
    DAY_MS = 24 * HOUR_MS,
    DAY_S = 24 * 60 * 60,
};

#define DEGREE (M_PI / 180)

static inline double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

/* One step of a first-order lag. It is stable for any step, and a lag of 0 follows at once. */
static inline double lag_toward(double value, double target, double step, double lag)
{
    return value + (target - value) * (step / (lag + step));
}

/* These never return NULL: with no memory left, a restart by the service manager is the safest course. */
__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size); /* zeroed */
__attribute__((returns_nonnull)) char *duplicate(const char *text);
__attribute__((returns_nonnull)) PRINTF(1, 2) char *allocate_text(const char *format, ...);

/* Returns `items` with room for item number `count`, zeroed. The count must have grown one by one from 0. */
__attribute__((returns_nonnull)) void *grow(void *items, size_t count, size_t size);

/* Appends a zeroed item to an array and gives its address. */
#define APPEND(items, count) ((items) = grow((items), (count), sizeof *(items)), &(items)[(count)++])
