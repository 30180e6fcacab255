/* What a control valve lets through, for where its motor stands. */
#pragma once

enum characteristic { VALVE_LINEAR, VALVE_QUADRATIC, VALVE_EQUAL_PERCENTAGE, VALVE_QUICK_OPENING };

struct valve_body_settings {
    enum characteristic characteristic;
    double valve_oversize; /* how many times steeper it opens than a valve of the right size */
    double backlash;       /* % of the stroke that the motor runs idle after a reversal */
};

struct valve_body {
    double plug;    /* in strokes of the motor */
    double opening; /* the share of the full flow */
};

/* `motor` is 0 to 1. At its ends the valve is tight, or fully open. */
void valve_body_follow(struct valve_body *body, const struct valve_body_settings *settings, double motor);
