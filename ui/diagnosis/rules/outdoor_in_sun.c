/* On several days the outdoor reading has a hump by daylight, sharper than the air's own daily course. */
#include "ui/diagnosis/rule.h"

static const struct {
    int slots;     /* to either side */
    double height; /* K over the line between them */
} humps[] = {{HOUR_SLOTS, 3.5}, {5 * HOUR_SLOTS / 2, 5}};

static double outdoor_at(const struct day *day, int i)
{
    return day_spread(day, SIGNAL_OUTDOOR, i - 1, i + 2).mean;
}

/* Air is warmest two or three hours after noon, and a south wall at noon. Returns the hump's height, or 0. */
static double hump_at_noon(const struct day *day, int noon)
{
    const double rise = outdoor_at(day, noon) - outdoor_at(day, noon - 4 * HOUR_SLOTS);
    const double fall = outdoor_at(day, noon) - outdoor_at(day, noon + 9 * HOUR_SLOTS / 2);
    return rise > 5 && fall > 3 ? (rise + fall) / 2 : 0;
}

/* By the sun. A plant file may leave the longitude at its default, so it stays near the clock's. */
static int noon_slot(const struct day *day)
{
    const double noon_s = DAY_S / 2.0 - day->plant->station.longitude / 360 * DAY_S - (double)(day->from_s % DAY_S);
    return (int)clamp(fmod(noon_s + 2 * DAY_S, DAY_S) / SLOT_S, 11 * HOUR_SLOTS, 14 * HOUR_SLOTS);
}

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    if (day_spread(day, SIGNAL_OUTDOOR, 6 * HOUR_SLOTS, 20 * HOUR_SLOTS).known < 10 * HOUR_SLOTS)
        return NO_OUTDOOR;
    int peak = noon_slot(day);
    double highest = hump_at_noon(day, peak);
    for (int i = 6 * HOUR_SLOTS; i < 19 * HOUR_SLOTS; i++) {
        for (size_t j = 0; j < COUNT(humps); j++) {
            const double rise = outdoor_at(day, i) - outdoor_at(day, i - humps[j].slots);
            const double fall = outdoor_at(day, i) - outdoor_at(day, i + humps[j].slots);
            const double height = (rise + fall) / 2;
            /* A front has only one of the two. */
            if (height > fmax(highest, humps[j].height) && fmin(rise, fall) > height / 3) {
                highest = height;
                peak = i;
            }
        }
    }
    if (highest > 0)
        watch_faulty(watch, day->first_s, day->end_s,
                     (struct evidence){.figure = {highest, clock_local(day_time(day, peak)).hour +
                                                               peak % HOUR_SLOTS / (double)HOUR_SLOTS}});
    else
        watch_sound(watch, DAY_S);
    return NULL;
}

const struct rule outdoor_in_sun_rule = {
    .kind = "outdoor_in_sun",
    .subjects = SUBJECTS_HEATING,
    .sensor = SIGNAL_OUTDOOR,
    .weight = 3,
    .least_total_s = 7 * DAY_S / 2,
    .cleared_s = 14 * DAY_S,
    .text = "{word}: the sun shines on the outdoor sensor {point}: on some days it jumps by {n1} K",
    .figures = {"hump_k", "hour_of_day"},
    .cause = TRANSLATABLE("the sensor is on a sunny wall, so the building gets too little heat on clear days"),
    .check = TRANSLATABLE("move it to the north wall, or shade it"),
    .looks_like = TRANSLATABLE("warm air from a vent or a window near the sensor"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
