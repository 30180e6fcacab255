#include "loops/loops.h"

#include "loops/demand.h"
#include "solar/position.h"

#include <string.h>

static void start_cold(struct loops *loops, const struct loop *loop)
{
    memset(loops_state(loops, loop), 0, loop->kind->state_size);
    if (loop->servo)
        servo_init(loops_servo(loops, loop));
}

void loops_init(struct loops *loops, const struct loops_settings *settings)
{
    memset(loops, 0, sizeof *loops);
    for (int i = 0; i < settings->count; i++)
        start_cold(loops, &settings->all[i]);
}

static void clear_results(const struct loop *loop, struct image *image)
{
    for (const struct family *family = loop->kind->families; family->name; family++)
        if (family->count == loop->kind->count && !(family->traits & (TRAIT_WRITABLE | TRAIT_RETAINED)))
            image->value[loop_point(loop, family->first)] = 0;
}

static void carry_over(struct loops *loops, const struct loop *was, const struct loop *is)
{
    if (!was || !was->servo != !is->servo) {
        start_cold(loops, is);
        return;
    }
    if (is->servo)
        servo_carry_over(loops_servo(loops, is), was->servo, is->servo);
    if (is->kind->carry_over)
        is->kind->carry_over(is, loops_state(loops, is));
}

void loops_carry_over(struct loops *loops, const struct loops_settings *from, const struct loops_settings *to,
                      struct image *image)
{
    loops->sun_minute = 0;
    for (const struct loop *was = from->all; was < from->all + from->count; was++)
        if (!loops_find(to, was->id))
            clear_results(was, image);
    for (const struct loop *is = to->all; is < to->all + to->count; is++)
        carry_over(loops, loops_find(from, is->id), is);
}

void loops_forget_valves(struct loops *loops, const struct loops_settings *settings)
{
    for (int i = 0; i < settings->valves.count; i++)
        valve_forget(&loops_servo(loops, settings->valves.item[i])->valve);
}

void loops_note_outputs_dropped(struct loops *loops, const struct loops_settings *settings,
                                const struct dictionary *dictionary)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (loop->kind->outputs_dropped)
            loop->kind->outputs_dropped(loop, loops_state(loops, loop), dictionary);
}

void loops_follow_valves(struct loops *loops, const struct loops_settings *settings, const struct image *image,
                         bool running, int step_ms)
{
    for (int i = 0; i < settings->valves.count; i++) {
        const struct loop *loop = settings->valves.item[i];
        servo_follow_valve(loops_servo(loops, loop), loop->servo, image, running, step_ms);
    }
}

void loops_show_valves(const struct loops *loops, const struct loops_settings *settings, const struct scan *scan)
{
    for (int i = 0; i < settings->valves.count; i++) {
        const struct loop *loop = settings->valves.item[i];
        scan->image->value[loop->result] = servo_valve_percent(loops_servo(loops, loop), loop->servo, scan);
    }
}

static void follow_sun(struct loops *loops, const struct scan *scan)
{
    const int64_t minute = scan->now->wall_ms / MINUTE_MS;
    if (minute == loops->sun_minute)
        return;
    const struct sun sun = sun_position(minute * 60, scan->latitude, scan->longitude);
    scan->image->value[POINT_SUN_AZ] = sun.azimuth / DEGREE;
    scan->image->value[POINT_SUN_EL] = sun.elevation / DEGREE;
    loops->sun_minute = minute;
}

static bool is_any_alarm_standing(const struct loops *loops, const struct loops_settings *settings)
{
    for (const struct loop_alarm *alarm = settings->alarms; alarm < settings->alarms + settings->alarm_count; alarm++)
        if (alarm->listed && loops_alarm(loops, alarm)->standing)
            return true;
    return false;
}

void loops_step(struct loops *loops, const struct loops_settings *settings, const struct scan *scan)
{
    const struct loop *const *next = settings->scanned.item, *const *end = next + settings->scanned.count;
    follow_sun(loops, scan);
    for (const struct loop_kind *kind = loop_kinds[0];; kind = (*next)->kind) {
        for (; next < end && (*next)->kind == kind; next++)
            kind->step(*next, loops_state(loops, *next), scan);
        /* At once, since F53 may be a later loop's interlock. After the first kind, only a loop can change it. */
        if (kind == loop_kinds[0] || kind->alarms)
            scan->image->value[FLAG_POINT(53)] = is_any_alarm_standing(loops, settings);
        if (next == end)
            return;
    }
}

static bool explain_alarm(const struct loops *loops, const struct loop *loop, point_id point, struct branch at)
{
    for (int i = 0; loop->kind->alarms && loop->kind->alarms[i].points; i++) {
        if (loop->alarms[i].point != point)
            continue;
        const struct alarm *alarm = loops_alarm(loops, &loop->alarms[i]);
        const struct branch under =
            explain(at, true, "an alarm of [%s]: %s", loop->section->title, loop->alarms[i].text);
        if (alarm->standing && !alarm->cause && !alarm->acknowledged)
            explain(under, true, "the cause has gone, but it is not acknowledged");
        return true;
    }
    return false;
}

bool loops_explain(const struct loops *loops, const struct loops_settings *settings, point_id point, bool decides,
                   struct branch at)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (loop->kind->explain(loop, loops_state(loops, loop), point, decides, at) ||
            explain_alarm(loops, loop, point, at) || demand_explain_point(loop, point, at))
            return true;
    return false;
}
