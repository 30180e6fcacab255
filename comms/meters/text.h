/* The meters that answer in ASCII. docs/meters.md tells what is published of each, and what is inferred. */
#pragma once

#include "comms/endpoint.h"
#include "comms/frame_finder.h"

enum { METER_VALUES = 16, HYGROMETER_ANSWER = 11, HYGROMETER_REQUEST = 5 };

struct meter_value {
    const char *name; /* NULL ends the list */
    const char *unit;
    uint8_t code;   /* that asks for it, where each is asked for singly */
    double divisor; /* of a field that has no decimal point; 0 for none */
};

struct text_meter {
    struct framing usual, answer_framing;
    bool ends_quiet;
    struct meter_value values[METER_VALUES + 1];
    void (*ask)(int address, uint8_t code, struct frame *request);
    frame_measure *measure;
    /* Gives the one value that was asked for, or all of them. False for what is not the answer to this request. */
    bool (*decode)(const struct text_meter *meter, const struct frame *request, const struct frame *answer,
                   double *values);
};

extern const struct text_meter hw3dp_meter, hd3dp_meter, mt200_meter, tonava_meter, multical2_meter, multical2x_meter,
    multical3_meter;

int meter_value_count(const struct text_meter *meter);

/* Appends the byte sum as two hex digits if `summed`, and then CR. */
void hygrometer_finish(struct frame *frame, bool summed);
