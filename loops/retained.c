#include "loops/retained.h"

#include "core/text.h"

#include <string.h>

static const struct retained_field alarm_fields[] = {
    RETAINED_FLAG(struct alarm, cause, "cause"),
    RETAINED_FLAG(struct alarm, standing, "standing"),
    RETAINED_FLAG(struct alarm, acknowledged, "acknowledged"),
    RETAINED_COUNT(struct alarm, since_s, "since"),
    {0},
};

void loops_show_alarm(const struct loops *loops, const struct loop_alarm *alarm, struct image *image)
{
    const bool standing = loops_alarm(loops, alarm)->standing;
    image->value[alarm->point] = standing;
    if (standing && alarm->listed)
        image->value[FLAG_POINT(53)] = 1;
}

static void retain_fields(struct loops *loops, const struct loop *loop, struct retention *kept)
{
    const struct loop_kind *kind = loop->kind;
    if (kind->retained_under)
        kept->prefix = point_name(loop_point(loop, kind->retained_under));
    else
        text_format(kept->prefix.text, sizeof kept->prefix.text, "%s%d", kind->section, loop->index + 1);
    keep_fields(kept, kind->retained, loops_state(loops, loop));
    if (!kept->out && kind->restored)
        kind->restored(loop, loops_state(loops, loop));
}

void loops_retain(struct loops *loops, const struct loops_settings *settings, struct retention *kept,
                  struct image *image, bool stopped)
{
    for (int i = 0; i < settings->valves.count; i++) {
        kept->prefix = point_name(settings->valves.item[i]->result);
        servo_retain(loops_servo(loops, settings->valves.item[i]), kept, stopped);
    }
    for (int i = 0; i < settings->count; i++)
        retain_fields(loops, &settings->all[i], kept);
    for (const struct loop_alarm *alarm = settings->alarms; alarm < settings->alarms + settings->alarm_count; alarm++) {
        kept->prefix = point_name(alarm->point);
        keep_fields(kept, alarm_fields, loops_alarm(loops, alarm));
        if (!kept->out)
            loops_show_alarm(loops, alarm, image);
    }
}

void loops_copy_present(struct loops *to, const struct loops *from, const struct loops_settings *settings)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++) {
        if (loop->servo)
            loops_servo(to, loop)->valve = loops_servo(from, loop)->valve;
        for (const struct retained_field *field = loop->kind->retained; field && field->name; field++)
            if (field->momentary)
                memcpy(to->memory + loop->state_at + field->offset, from->memory + loop->state_at + field->offset,
                       field->size);
    }
    for (int i = 0; i < settings->alarm_count; i++)
        *loops_alarm(to, &settings->alarms[i]) = *loops_alarm(from, &settings->alarms[i]);
}

static double total_of(const struct loops *loops, const struct loop *loop, const struct retained_field *field)
{
    const void *value = loops->memory + loop->state_at + field->offset;
    return field->type == RETAINED_AS_COUNT ? (double)*(const int64_t *)value : *(const double *)value;
}

void loops_add_totals(struct loops *to, const struct loops *running, const struct loops *basis,
                      const struct loops *stored, const struct loops_settings *settings)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++) {
        for (const struct retained_field *field = loop->kind->retained; field && field->name; field++) {
            if (!field->total)
                continue;
            void *value = to->memory + loop->state_at + field->offset;
            const double gain = total_of(running, loop, field) - total_of(basis, loop, field);
            const double sum = total_of(stored, loop, field) + gain;
            if (field->type == RETAINED_AS_COUNT)
                *(int64_t *)value = (int64_t)sum;
            else
                *(double *)value = sum;
        }
    }
}
