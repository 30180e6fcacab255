#include "core/process/sensor.h"

#include "core/text.h"

/* Wider than any plant will see, and narrower than what modules send for a fault: -127, 327.67, 850, 3276.7. */
static const struct range role_ranges[] = {
    [ROLE_OUTDOOR] = {-70, 70},      [ROLE_ROOM] = {-40, 70},          [ROLE_WATER] = {-40, 200},
    [ROLE_SOLARIMETER] = {-70, 200}, [ROLE_IRRADIANCE] = {-100, 2500}, [ROLE_WIND] = {-10, 120},
};

struct range sensor_role_range(enum sensor_role role)
{
    return role_ranges[role];
}

static const struct section *section_of(const struct reader *reader, point_id point)
{
    return document_section(reader->document, point_name(point).text);
}

void sensor_narrow(struct reader *reader, point_id point, struct range range)
{
    struct point_info *info = &reader->dictionary->info[point];
    const struct section *section = section_of(reader, point);
    const bool has_min = section_entry(section, "min") != NULL, has_max = section_entry(section, "max") != NULL;
    /* A stated limit beyond the role's other end would leave nothing plausible. */
    if ((has_min && info->low >= range.high) || (has_max && info->high <= range.low))
        return;
    if (!has_min)
        info->plausible.low = fmax(info->plausible.low, range.low);
    if (!has_max)
        info->plausible.high = fmin(info->plausible.high, range.high);
}

void sensor_give_role(struct reader *reader, point_id point, enum sensor_role role)
{
    if (point)
        sensor_narrow(reader, point, role_ranges[role]);
}

enum sensor_quantity sensor_quantity(const struct reader *reader, point_id point)
{
    static const char *const celsius[] = {"°C", "° C",  "ºC",    "˚C",  "℃",    "°",      "C",
                                          "oC", "degC", "deg C", "deg", "st.C", "Celsius"};
    const char *unit = reader->dictionary->info[point].unit;
    const struct entry *thermometer = section_entry(section_of(reader, point), "sensor");
    if (thermometer && !text_is(thermometer->value, "none"))
        return QUANTITY_CELSIUS;
    for (size_t i = 0; i < COUNT(celsius); i++)
        if (text_is(unit, celsius[i]))
            return QUANTITY_CELSIUS;
    return *unit ? QUANTITY_OTHER : QUANTITY_UNSTATED;
}

void sensor_explain(struct branch at, bool decides, const char *role, point_id point)
{
    const double shown = at.explanation->image->value[point];
    if (!is_bad(shown) && !sensor_fits_role(&at.explanation->dictionary->info[point], shown))
        at = explain(at, decides, "%s is implausible here, and so counts as bad", number_text(shown).text);
    explain_point(at, decides, role, point);
}
