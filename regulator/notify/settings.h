/* The [notify NAME] sections. */
#pragma once

#include "comms/notify/destination.h"
#include "core/language/catalogue.h"
#include "core/settings/settings.h"
#include "regulator/notify/notice.h"

enum { NOTIFY_TARGETS = 8, TARGET_NAME_SIZE = 48 };

struct alarm_choice {
    const char *words; /* "" if the key is absent */
    struct point_set points;
};

struct target_settings {
    char name[TARGET_NAME_SIZE];
    uint32_t checksum; /* of the section's keys, to tell whether a reload has changed them */
    struct destination destination;
    struct delivery_route route; /* empty with url_file */
    enum language language;
    unsigned events; /* a bit for each enum notice_kind */
    struct alarm_choice alarms, except;
    int64_t escalate_after_ms, heartbeat_ms; /* 0 for none */
    int64_t bundle_ms;
};

struct notify_settings {
    struct target_settings *targets; /* for the owner to free */
    size_t count;
};

/* Whether the plant has an alarm of that name or point. */
typedef bool alarm_check(const void *plant, const char *name, point_id point);

void notify_read(struct notify_settings *settings, struct reader *reader, alarm_check *is_alarm, const void *plant);

/* NULL if there is none. */
const struct target_settings *notify_find(const struct notify_settings *settings, const char *name);

/* By its keys `alarms` and `except`. */
bool target_chooses_alarm(const struct target_settings *target, const char *alarm);
