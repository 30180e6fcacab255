/* What the Modbus driver keeps about one module, and the two halves of its poll. */
#pragma once

#include "comms/modbus/master.h"
#include "io/mapping.h"

/* With a longer `refresh` than this, outputs are read back this often instead. */
struct modbus_settings {
    bool rtu;
    int gap;
    int64_t refresh_ms; /* 0 is off */
};

/* What an output has shown when read back. */
struct read_back {
    bool readable;          /* ever */
    int64_t blind_until_ms; /* a bit whose register ignores reads: when one is tried again; otherwise 0 */
    bool has_first;         /* since its last write */
    double first;           /* the raw value then, which the device may have rounded or limited */
};

struct module {
    struct modbus_master master;
    enum modbus_outcome outcome; /* of the last request */
    int failed_polls;            /* in a row */

    /* Points from a block that was refused, so that one wrong address spoils no other. */
    struct point_set read_alone, written_alone;
    int64_t regroup_ms;
    int64_t busy_until_ms[PHYSICAL_END]; /* when a point that meets only "busy" or silence is given up; otherwise 0 */

    struct point_set ignored;       /* silent while other addresses answered */
    int64_t trial_ms[PHYSICAL_END]; /* until when one that was given up is not asked for */
    struct point_set tried_on;      /* binary outputs whose last write, taken or not, was 1 */
    point_id asked_again;           /* in this poll */
    int test_turn;                  /* which read shows that the module is there */
    bool test_failed;

    int longest_read[AREA_HOLDING + 1]; /* that it answers; 0 for no limit */
    point_id unanswered;                /* the first of a long read that met silence */
    int64_t longer_read_ms, longer_read_pause_ms;

    struct read_back read_back[PHYSICAL_END];
    int64_t read_back_ms;
    bool ignores_read_back;     /* it answered a write, but not the read straight after it */
    int64_t read_back_trial_ms; /* from when on that is tried again */
    bool blind_bits;            /* bits are written into a register that cannot be read */
};

static inline const struct modbus_settings *module_settings(const struct poll *poll)
{
    return poll->device->settings;
}

static inline struct modbus_span module_span(const struct block *block)
{
    return (struct modbus_span){.area = (enum modbus_area)block->area, .first = block->first, .count = block->count};
}

/* A point's place in a span. */
static inline uint8_t *module_bytes(const struct poll *poll, struct modbus_span *span, point_id point)
{
    return span->data + (poll->io->channel[point].index - span->first) * (span->area < AREA_INPUT ? 1 : 2);
}

/* From now on each point of the block has a request to itself. The block is left empty, to be gone over again. */
static inline void module_split(const struct poll *poll, struct point_set *alone, struct block *block)
{
    while (block->to > block->from)
        point_set_add(alone, poll->device->points[--block->to]);
}

/* Whether the last request brought an answer of any kind. */
static inline bool module_has_answered(const struct module *module)
{
    return module->outcome != MODBUS_SILENT && module->outcome != MODBUS_LOST;
}

/* Makes the poll's error its trouble, with the address. */
static inline void module_name_refusal(struct poll *poll, const struct block *block)
{
    error_set(&poll->trouble, "%s %d is refused: %s", modbus_area_names[block->area], block->first, poll->error.text);
}

/* As block_next, within what the module is known to answer. */
bool module_next_read(const struct poll *poll, const struct module *module, bool outputs, int gap, struct block *block);

/* Notes that a point has met "busy". Returns whether it has met nothing else for the device's time-out. */
bool module_is_busy_too_long(const struct poll *poll, struct module *module, point_id point);

enum silence {
    SILENCE_OF_DEVICE, /* as far as is known, so the poll has failed */
    SILENCE_UNCLEAR,   /* the module is there now, so the request is to be repeated */
    SILENCE_OF_ADDRESS,
};

/* Reads another address than that point's. */
bool module_answers_elsewhere(struct poll *poll, struct module *module, point_id silent);

/* After a request that began at that point has brought no answer. */
enum silence module_judge_silence(struct poll *poll, struct module *module, point_id point);

/* Returns whether the point has been ignored for the device's time-out, and so is given up. */
bool module_note_ignored(const struct poll *poll, struct module *module, point_id point);
void module_note_heard(struct module *module, point_id point);

/* Whether the block's address is given up for now. That is then the poll's trouble. */
bool module_passes_over(struct poll *poll, const struct module *module, const struct block *block);

/* These return false if the poll has failed. */
bool module_read_points(struct poll *poll, struct module *module, bool outputs);
bool module_write_outputs(struct poll *poll, struct module *module);
