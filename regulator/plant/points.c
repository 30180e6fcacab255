#include "regulator/plant/parts.h"

#include "core/process/image.h"

struct point_settings {
    const char *name, *unit, *text;
    double min, max, initial, safe;
};

static const struct setting any_settings[] = {
    TEXT(struct point_settings, name, .fallback = ""),
    TEXT(struct point_settings, unit, .fallback = ""),
    TEXT(struct point_settings, text, .fallback = ""),
    {0},
};

static const struct setting range_settings[] = {
    NUMBER(struct point_settings, min, .low = -1e15, .high = 1e15),
    NUMBER(struct point_settings, max, .low = -1e15, .high = 1e15),
    {0},
};

static bool parse_value(const char *text, void *field, struct error *error)
{
    return value_parse(text, field) || FAIL(error, "\"%s\" is not a number", text);
}

static const struct setting cell_settings[] = {
    CUSTOM(struct point_settings, initial, .parse = parse_value),
    {0},
};

static const struct setting constant_settings[] = {
    SETTING("value", SETTING_NUMBERS, struct point_settings, initial, .required = true),
    {0},
};

static const struct setting output_settings[] = {
    CUSTOM(struct point_settings, safe, .parse = parse_value),
    {0},
};

static void take_value(struct reader *reader, const struct section *section, point_id point, const char *key,
                       double value, double *field)
{
    struct error error;
    if (!section_entry(section, key) || is_bad(value))
        return;
    if (dictionary_in_range(reader->dictionary, point, value, &error))
        *field = value;
    else
        settings_error(reader, section, key, "%s", error.text);
}

/* An analogue output that carries some other number than a percentage. */
static bool is_beyond_percent(const struct point_info *info, point_id point)
{
    return point_in(point, POINT_DA, ANALOG_OUTPUTS) && (info->low < 0 || info->high > 100);
}

static void read_range(struct reader *reader, struct section *section, point_id point)
{
    struct point_info *info = &reader->dictionary->info[point];
    struct point_settings settings;
    settings_read(reader, section, range_settings, &settings);
    double low = info->low, high = info->high;
    if (point_in(point, POINT_DA, ANALOG_OUTPUTS)) {
        low = is_bad(settings.min) ? low : settings.min;
        high = is_bad(settings.max) ? high : settings.max;
    } else {
        take_value(reader, section, point, "min", settings.min, &low);
        take_value(reader, section, point, "max", settings.max, &high);
    }
    if (!settings_check_limits(reader, section, low, high))
        return;
    info->low = low;
    info->high = high;
    if (!is_beyond_percent(info, point))
        return;
    info->safe = info->initial = clamp(0, low, high);
    if (!section_entry(section, "unit"))
        info->unit = "";
}

static void read_point(struct reader *reader, struct section *section, point_id point)
{
    struct point_info *info = &reader->dictionary->info[point];
    struct point_settings settings;
    struct error error;
    info->line = section->line;
    settings_read(reader, section, any_settings, &settings);
    if (*settings.name && !dictionary_add_alias(reader->dictionary, point, settings.name, &error))
        settings_error(reader, section, "name", "%s", error.text);
    if (*settings.unit)
        info->unit = settings.unit;
    info->text = settings.text;
    if (!point_has(point, TRAIT_WRITABLE))
        return;
    if (!point_has(point, TRAIT_BINARY))
        read_range(reader, section, point);
    if (point_in(point, POINT_K, CONSTANTS)) {
        settings_read(reader, section, constant_settings, &settings);
        take_value(reader, section, point, "value", settings.initial, &info->initial);
    } else if (!point_family(point)->key) {
        settings_read(reader, section, cell_settings, &settings);
        take_value(reader, section, point, "initial", settings.initial, &info->initial);
    }
    if (point_has(point, TRAIT_OUTPUT)) {
        settings_read(reader, section, output_settings, &settings);
        take_value(reader, section, point, "safe", settings.safe, &info->safe);
    }
}

void plant_read_points(struct reader *reader)
{
    for (size_t i = 0; i < reader->document->count; i++) {
        struct section *section = &reader->document->sections[i];
        const point_id point = point_by_name(section->title);
        if (point && document_section(reader->document, point_name(point).text) == section)
            read_point(reader, section, point);
    }
}

static void check_valves(struct reader *reader)
{
    for (point_id point = POINT_DA; point < POINT_DA + ANALOG_OUTPUTS; point++) {
        const struct point_info *info = &reader->dictionary->info[point];
        if (info->owner && is_beyond_percent(info, point) && (info->low > 0 || info->high < 100))
            settings_error(
                reader, document_section(reader->document, point_name(point).text), info->low > 0 ? "min" : "max",
                "[%s] drives it from 0 to 100 %%; use scale and offset for the device's own numbers", info->owner);
    }
}

void plant_check_settings(struct reader *reader)
{
    check_valves(reader);
    for (point_id point = 1; point < POINT_COUNT; point++) {
        const struct family *family = point_family(point);
        const struct section *section =
            family->key && family->first != POINT_K
                ? document_numbered(reader->document, family->section, point - family->first)
                : NULL;
        const double value = reader->dictionary->info[point].initial;
        struct error error;
        if (family->traits & TRAIT_TECHNICAL && !reader->dictionary->info[point].line)
            continue; /* it has no range but that of its key */
        if (section && !is_bad(value) && !dictionary_in_range(reader->dictionary, point, value, &error))
            settings_error(reader, section, family->key, "%s", error.text);
    }
}
