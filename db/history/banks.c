#include "db/history/banks.h"

#include "core/number.h"

#define USUAL_MAX_SIZE "500"
#define CENTURY_MS (36500.0 * DAY_MS)

static const struct setting history_settings[] = {
    POINT_SET(struct history_settings, points, .use = USE_MENTION),
    DURATION(struct history_settings, keep_changes, .fallback = "730d", .low = HOUR_MS, .high = CENTURY_MS),
    DURATION(struct history_settings, keep_events, .fallback = "730d", .low = HOUR_MS, .high = CENTURY_MS),
    NUMBER(struct history_settings, max_size, .fallback = USUAL_MAX_SIZE, .low = 4, .high = 1e6, .unit = "MB"),
    {0},
};

#define BANK_SETTINGS(period_, keep_)                                                                                  \
    {                                                                                                                  \
        DURATION(struct bank, period, .fallback = (period_), .low = SECOND_MS, .high = DAY_MS),                        \
            DURATION(struct bank, keep, .fallback = (keep_), .low = HOUR_MS, .high = CENTURY_MS),                      \
            POINT_SET(struct bank, points, .use = USE_MENTION), {0},                                                   \
    }

static const struct setting bank_settings[BANKS][4] = {
    BANK_SETTINGS("10s", "7d"),
    BANK_SETTINGS("10m", "400d"),
    BANK_SETTINGS("1h", "3660d"),
};

static void read_bank(struct history_settings *settings, struct reader *reader, int index,
                      const struct point_set *usual)
{
    struct bank *bank = &settings->banks[index];
    struct section *section = document_numbered(reader->document, "bank", index);
    settings_read(reader, section, bank_settings[index], bank);
    if (bank->period_ms % SECOND_MS)
        settings_error(reader, section, "period", "it must be whole seconds");
    const struct point_set listed = section_entry(section, "points") ? bank->points : *usual;
    bank->points = (struct point_set){0};
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (!point_set_has(&listed, point))
            continue;
        const bool binary = point_has(point, TRAIT_BINARY) || reader->dictionary->info[point].logical;
        point_set_add(binary ? &settings->binary : &bank->points, point);
        point_set_add(&settings->points, point);
    }
}

void history_read(struct history_settings *settings, struct reader *reader, const struct point_set *usual)
{
    struct section *section = document_section(reader->document, "history");
    settings_read(reader, section, history_settings, settings);
    const struct point_set listed = section_entry(section, "points") ? settings->points : *usual;
    settings->points = (struct point_set){0};
    for (int i = 0; i < BANKS; i++)
        read_bank(settings, reader, i, &listed);
}

double history_max_size(const char *plant_text)
{
    struct document document;
    struct problems ignored = {.file = ""};
    document_parse(&document, plant_text, &ignored);
    const struct entry *entry = section_entry(document_section(&document, "history"), "max_size");
    double size;
    if (!entry || !number_parse(entry->value, &size))
        number_parse(USUAL_MAX_SIZE, &size);
    document_free(&document);
    problems_free(&ignored);
    return size;
}
