/* What a diagnosis has found, and what it could not judge. */
#pragma once

#include "ui/diagnosis/rule.h"

struct finding {
    const struct rule *rule;
    const struct loop *loop;
    point_id point;
    int64_t from_s, to_s;
    int64_t faulty_s;            /* for which it showed */
    double figure[RULE_FIGURES]; /* means over that time */
    double cost_kwh;             /* 0 if it is not known */
    bool inferred;
};

struct unjudged {
    const struct rule *rule;
    const struct loop *loop; /* NULL if the plant has none that the rule applies to */
    const char *reason;
};

struct diagnosis {
    const struct plant *plant;
    int64_t from_s, to_s;
    const struct history_rows *ahead; /* rows that have been read already, or NULL */
    struct finding *findings;         /* worst first */
    size_t count;
    struct unjudged *unjudged;
    size_t unjudged_count;
};
