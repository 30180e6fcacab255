#include "regulator/daemon/access/panel_lock.h"

#include "core/text.h"

#include <stdlib.h>

enum { LONGEST_PIN_WAIT_S = 900, PIN_MEMORY_MS = HOUR_MS };

static const char *const level_names[] = {"panel", "panel operator", "panel technician"};

struct panel_lock {
    struct logger *logger;
    int wrong_pins;
    int64_t barred_until_ms;
};

struct panel_lock *panel_lock_create(struct logger *logger)
{
    struct panel_lock *lock = allocate(1, sizeof *lock);
    lock->logger = logger;
    return lock;
}

void panel_lock_free(struct panel_lock *lock)
{
    free(lock);
}

void panel_lock_set_level(struct caller *caller, enum access access)
{
    caller->is_panel = true;
    caller->access = access;
    caller->key_ms = clock_monotonic_ms();
    text_copy(caller->who, sizeof caller->who, level_names[access]);
}

void panel_lock_expire(struct panel_lock *lock, struct caller *caller, const struct panel_settings *settings)
{
    if (caller->is_panel && caller->access != ACCESS_LOCKED &&
        clock_monotonic_ms() - caller->key_ms >= settings->lock_after_ms) {
        event_log(logger_notes(lock->logger), EVENT_ACCESS, POINT_NONE, caller->who, "the idle panel locked itself");
        panel_lock_set_level(caller, ACCESS_LOCKED);
    }
}

int64_t panel_lock_wait_s(const struct panel_lock *lock)
{
    const int64_t left_ms = lock->barred_until_ms - clock_monotonic_ms();
    return left_ms > 0 ? (left_ms + SECOND_MS - 1) / SECOND_MS : 0;
}

bool panel_lock_try_pin(struct panel_lock *lock, struct caller *caller, const struct panel_settings *settings,
                        const char *pin, struct error *error)
{
    const int64_t now_ms = clock_monotonic_ms();
    if (panel_lock_wait_s(lock))
        return FAIL(error, "wait %d s before the next try", (int)panel_lock_wait_s(lock));
    const enum access access = pin_check(settings, pin);
    /* Only the highest PIN clears it, or the operator's would serve to go on guessing the technician's. */
    if (access == ACCESS_TECHNICIAN || now_ms - lock->barred_until_ms > PIN_MEMORY_MS)
        lock->wrong_pins = 0;
    if (access == ACCESS_LOCKED) {
        lock->barred_until_ms = now_ms + (int64_t)fmin(ldexp(1, lock->wrong_pins), LONGEST_PIN_WAIT_S) * SECOND_MS;
        lock->wrong_pins += lock->wrong_pins < 30;
        event_log(logger_notes(lock->logger), EVENT_ACCESS, POINT_NONE, caller->who, "wrong PIN");
        return FAIL(error, "wrong PIN");
    }
    panel_lock_set_level(caller, access);
    event_log(logger_notes(lock->logger), EVENT_ACCESS, POINT_NONE, caller->who, "the panel was unlocked");
    return true;
}
