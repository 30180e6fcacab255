/* An RS4B loop: a curve through four points, worked out at every whole minute. It drives no valve. */
#pragma once

#include "loops/heating/outdoor.h"

struct four_point_settings {
    int index;
    struct outdoor_settings weather;
    double outdoor_points[4]; /* shared by all four loops */
    double flow_points[4];
    double min, max, ramp, shift;
};

struct four_point {
    bool started;
    struct outdoor weather;
    double outdoor, curve, shift; /* at the last whole minute */
};

/* Reads [rs4b] and every [rs4bN], and returns how many loops there are. */
int four_point_read(struct four_point_settings settings[FOUR_POINT_LOOPS], struct reader *reader);

void four_point_step(struct four_point *loop, const struct four_point_settings *settings, const struct scan *scan);

/* `point` is its TEKV or VEKV. */
void four_point_explain(const struct four_point *loop, const struct four_point_settings *settings, point_id point,
                        struct branch at);
