/* Joins what one rule says of one loop into findings: one for each lasting fault. */
#pragma once

#include "ui/diagnosis/finding.h"

struct watch {
    const struct rule *rule;
    struct diagnosis *diagnosis;
    struct finding run, episode; /* each is empty while its `faulty_s` is 0, and holds sums in place of means */
    int64_t sound_s;             /* since the episode's last run */
    int64_t faulty_until_s;
    bool judged;
};

void watch_begin(struct watch *watch, struct diagnosis *diagnosis, const struct rule *rule, const struct day *day);
void watch_end(struct watch *watch);
