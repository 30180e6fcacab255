/* The request "settings": what an operator may change, with its range, and whether this caller may. */
#include "regulator/daemon/requests/handlers.h"

#include "loops/heating/heating.h"
#include "regulator/daemon/access/rights.h"
#include "regulator/plant/ranges.h"

#include <stdlib.h>

enum { CURVE_COLDEST = -20, CURVE_WARMEST = 20 };

struct listing {
    const struct plant *plant;
    const struct image *image;
    const struct caller *caller;
    enum language language;
};

static void add_right(cJSON *item, const struct listing *listing, struct action action)
{
    struct error ignored;
    cJSON_AddBoolToObject(item, "may_change", rights_check(listing->caller, &action, listing->plant, false, &ignored));
}

static void add_range(cJSON *item, const struct plant *plant, point_id point)
{
    const struct entry_range range = entry_range(plant, point);
    cJSON_AddNumberToObject(item, "low", range.low);
    cJSON_AddNumberToObject(item, "high", range.high);
}

static void add_point(cJSON *list, const struct listing *listing, const char *title, point_id point, const char *unit)
{
    cJSON *item = json_append_object(list);
    cJSON_AddStringToObject(item, "title", title);
    cJSON_AddStringToObject(item, "point", point_name(point).text);
    cJSON_AddNumberToObject(item, "value", listing->image->value[point]);
    cJSON_AddStringToObject(item, "unit", unit);
    cJSON_AddBoolToObject(item, "binary", point_has(point, TRAIT_BINARY));
    add_range(item, listing->plant, point);
    add_right(item, listing, (struct action){.right = RIGHT_SET_POINT, .point = point});
}

/* Its value is a text, as the plant file spells it. */
static void add_key(cJSON *list, const struct listing *listing, const struct section *section,
                    const struct setting *setting)
{
    const struct entry *entry = section_entry(section, setting->key);
    const char *fallback = setting->fallback ? setting->fallback : "";
    cJSON *item = json_append_object(list);
    cJSON_AddStringToObject(item, "title", translate(listing->language, setting->title));
    cJSON_AddStringToObject(item, "section", section->title);
    cJSON_AddStringToObject(item, "key", setting->key);
    cJSON_AddStringToObject(item, "value", entry ? entry->value : fallback);
    cJSON_AddStringToObject(item, "unit", setting->unit ? setting->unit : "");
    cJSON_AddBoolToObject(item, "may_be_off", setting->may_be_off);
    if (setting->type == SETTING_NUMBERS && setting->low < setting->high) {
        cJSON_AddNumberToObject(item, "low", setting->low);
        cJSON_AddNumberToObject(item, "high", setting->high);
    }
    add_right(item, listing, (struct action){.right = RIGHT_SET_KEY, .section = section->title, .key = setting->key});
}

static void add_curve(cJSON *list, const struct heating_settings *heating)
{
    for (int outdoor = (int)fmin(CURVE_COLDEST, heating->curve.design_outdoor); outdoor <= CURVE_WARMEST; outdoor++) {
        cJSON *item = json_append_object(list);
        cJSON_AddNumberToObject(item, "outdoor", outdoor);
        json_add_rounded(item, "flow", heating_curve_flow(heating, outdoor), 1);
    }
}

static void add_loop(cJSON *item, const struct listing *listing, const struct loop *loop)
{
    const struct point_info *info = listing->plant->dictionary.info;
    const struct section *section = loop->section;
    cJSON_AddStringToObject(item, "id", section->title);
    cJSON *list = cJSON_AddArrayToObject(item, "settings");
    if (loop->setpoint)
        add_point(list, listing, translate(listing->language, loop->kind->setpoint_title), loop->setpoint,
                  info[*info[loop->setpoint].unit ? loop->setpoint : loop->sensor].unit);
    if (loop->on)
        add_point(list, listing, translate(listing->language, "Loop"), loop->on, "");
    for (size_t i = 0; i < TABLES_PER_SECTION && section->tables[i]; i++)
        for (const struct setting *setting = section->tables[i]; setting->key; setting++)
            if (setting->changed_by == BY_OPERATOR)
                add_key(list, listing, section, setting);
    if (heating_settings_of(loop))
        add_curve(cJSON_AddArrayToObject(item, "curve"), heating_settings_of(loop));
}

/* `weekly` tells that weekdays and times say all of it. */
static void add_period(cJSON *item, const struct period *period)
{
    char text[PERIOD_TEXT_SIZE];
    period_format_short(period, text, sizeof text);
    const bool dated = period->month_days || period->from_date || period->by_easter || period->on_holidays;
    cJSON_AddStringToObject(item, "text", text);
    cJSON_AddBoolToObject(item, "weekly", !dated && !period->exception && isnan(period->value));
    cJSON *days = cJSON_AddArrayToObject(item, "weekdays");
    for (int day = 1; day <= 7; day++)
        if (!period->weekdays || period->weekdays >> day & 1)
            cJSON_AddItemToArray(days, cJSON_CreateNumber(day));
    cJSON_AddNumberToObject(item, "from_minute", period->from_minute);
    cJSON_AddNumberToObject(item, "minutes", period->minutes);
}

static void add_schedule(cJSON *item, const struct listing *listing, const struct schedule *schedule)
{
    const point_id point = point_at(POINT_U, schedule->index);
    const struct section *section = document_numbered(&listing->plant->document, "U", schedule->index);
    bool counts_holidays = schedule->whole_holidays;
    cJSON_AddStringToObject(item, "point", point_name(point).text);
    cJSON_AddNumberToObject(item, "value", schedule->value);
    add_range(item, listing->plant, point);
    add_right(item, listing, (struct action){.right = RIGHT_SET_KEY, .section = section->title, .key = "periods"});
    cJSON *periods = cJSON_AddArrayToObject(item, "periods");
    for (int i = 0; i < schedule->periods.count; i++) {
        add_period(json_append_object(periods), &schedule->periods.items[i]);
        counts_holidays |= schedule->periods.items[i].on_holidays;
    }
    cJSON_AddStringToObject(item, "holidays", country_names[counts_holidays ? schedule->holidays : COUNTRY_NONE]);
}

enum request_outcome request_settings(const struct requests *requests, struct request *request)
{
    const struct plant *plant = scanner_plant(requests->scanner);
    struct state *state = scanner_snapshot(requests->scanner);
    const struct listing listing = {plant, &state->image, request->caller, request_language(request)};
    cJSON *loops = cJSON_AddArrayToObject(request->out, "loops");
    for (int i = 0; i < plant->loops.viewed.count; i++)
        add_loop(json_append_object(loops), &listing, plant->loops.viewed.item[i]);
    cJSON *schedules = cJSON_AddArrayToObject(request->out, "schedules");
    for (int i = 0; i < plant->calendar.count; i++)
        add_schedule(json_append_object(schedules), &listing, &plant->calendar.schedules[i]);
    cJSON *constants = cJSON_AddArrayToObject(request->out, "constants");
    for (point_id point = POINT_K; point < POINT_K + CONSTANTS; point++) {
        const struct point_info *info = &plant->dictionary.info[point];
        if (info->line)
            add_point(constants, &listing, *info->text ? info->text : dictionary_name(&plant->dictionary, point).text,
                      point, info->unit);
    }
    free(state);
    return REQUEST_DONE;
}
