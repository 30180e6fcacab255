/* The setback clock: schedules, their periods, and the draft of one period. */
#include "ui/panel/menu/screens.h"

#include <string.h>

static void list_schedules(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct plant *plant = view->plant;
    text_copy(list->title, sizeof list->title, SAY("SETBACK CLOCK", "SPÍNACÍ HODINY"));
    for (int i = 0; i < plant->calendar.count; i++) {
        const point_id point = point_at(POINT_U, plant->calendar.schedules[i].index);
        const char *text = plant->dictionary.info[point].text;
        struct item *item = list_add_screen(list, 0, *text ? text : dictionary_title(&plant->dictionary, point).text,
                                            SCREEN_SCHEDULE, point);
        text_copy(item->value, sizeof item->value,
                  is_on(view->value[point]) ? number_text(view->value[point]).text : "-");
    }
}

const struct screen_kind schedules_screen = {.list = list_schedules};

static const struct schedule *open_schedule(const struct menu *menu, const struct view *view)
{
    return calendar_schedule(&view->plant->calendar, (point_id)menu_top(menu)->argument);
}

static const struct period templates[] = {
    {.from_minute = 22 * 60, .minutes = 7 * 60, .value = NAN},
    {.weekdays = 0xC0, .minutes = DAY_MINUTES, .value = NAN},
    {.month_days = 1u << 1, .minutes = DAY_MINUTES, .value = NAN},
    {.from_date = 1223, .to_date = 102, .minutes = DAY_MINUTES, .value = NAN},
};

/* The item's own cursor field says which period; those past the end stand for the templates. */
static bool press_period(struct menu *menu, const struct view *view, const struct item *item, int key,
                         struct action *action)
{
    const struct periods *periods = &open_schedule(menu, view)->periods;
    const int index = item->screen.cursor;
    if (key != PAD_ENTER)
        return false;
    menu->draft = index < periods->count ? periods->items[index] : templates[index - periods->count];
    menu->draft_index = index < periods->count ? index : SCHEDULE_PERIODS;
    menu_open(menu, view, (struct menu_frame){SCREEN_PERIOD, menu_top(menu)->argument, 0}, action);
    return true;
}

static struct label weekdays_text(const struct menu *menu, unsigned weekdays)
{
    struct label text = {""};
    for (int day = 1; day <= 7; day++) {
        const bool before = day > 1 && weekdays >> (day - 1) & 1, after = weekdays >> (day + 1) & 1;
        if (weekdays >> day & 1 && !(before && after))
            text_append(text.text, sizeof text.text, "%s%s",
                        before       ? "-"
                        : *text.text ? ","
                                     : "",
                        weekday_name(menu, day));
    }
    return text;
}

static struct label time_text(int minute)
{
    struct label text;
    text_format(text.text, sizeof text.text, "%02d:%02d", minute / 60, minute % 60);
    return text;
}

static struct label date_text(int date)
{
    struct label text;
    text_format(text.text, sizeof text.text, "%d.%d.", date % 100, date / 100 % 100);
    return text;
}

static int end_minute(const struct period *period)
{
    return (period->from_minute + period->minutes - 1) % DAY_MINUTES + 1;
}

static int first_day(const struct period *period)
{
    /* The start of a run, which may wrap round the end of the month. */
    const uint32_t days = period->month_days & ~1u, starts = days & ~(days << 1 | days >> 31 << 1);
    return starts ? __builtin_ctz(starts) : days ? 1 : 31;
}

static int last_day(const struct period *period)
{
    int day = first_day(period);
    for (int steps = 0; steps < 30 && period->month_days >> (day % 31 + 1) & 1; steps++)
        day = day % 31 + 1;
    return day;
}

static void summarise(const struct menu *menu, const struct period *period, struct item *item)
{
    const bool whole_days = period->minutes == DAY_MINUTES && !period->from_minute;
    if (period->from_date)
        text_format(item->label, sizeof item->label, "%s-%s", date_text(period->from_date).text,
                    date_text(period->to_date).text);
    else if (period->month_days)
        text_format(item->label, sizeof item->label, "%d.-%d.", first_day(period), last_day(period));
    else
        text_copy(item->label, sizeof item->label,
                  period->weekdays ? weekdays_text(menu, period->weekdays).text : SAY("Daily", "Denně"));
    if (!whole_days)
        text_format(item->value, sizeof item->value, "%s-%s", time_text(period->from_minute).text,
                    time_text(end_minute(period)).text);
    if (period->minutes > DAY_MINUTES)
        text_append(item->label, sizeof item->label, "→%s",
                    weekdays_text(menu, 2u << (__builtin_ctz(period->weekdays) - 1 +
                                               (period->from_minute + period->minutes - 1) / DAY_MINUTES) %
                                                  7)
                        .text);
}

static void list_schedule(const struct menu *menu, const struct view *view, struct list *list)
{
    const char *const additions[] = {SAY("New daily", "Nový denní"), SAY("New weekly", "Nový týdenní"),
                                     SAY("New monthly", "Nový měsíční"), SAY("New yearly", "Nový roční")};
    const struct schedule *schedule = open_schedule(menu, view);
    const point_id point = (point_id)menu_top(menu)->argument;
    if (!schedule)
        return;
    const int count = schedule->periods.count;
    text_copy(list->title, sizeof list->title, dictionary_title(&view->plant->dictionary, point).text);
    list_add_key(menu, view, list, SAY("Value", "Hodnota"),
                 document_section(&view->plant->document, point_name(point).text), "value");
    for (int i = 0; i < count + (count < SCHEDULE_PERIODS ? (int)COUNT(templates) : 0); i++) {
        struct item *item = list_add(list, "%s", i < count ? "" : additions[i - count]);
        if (i < count)
            summarise(menu, &schedule->periods.items[i], item);
        item->screen.cursor = i;
        item->press = press_period;
    }
}

const struct screen_kind schedule_screen = {.list = list_schedule};

void period_take(struct menu *menu, const char *key, double value)
{
    struct period *draft = &menu->draft;
    const int number = (int)value, end = !strcmp(key, "to") ? number : end_minute(draft);
    const int from_day = !strcmp(key, "from_day") ? number : first_day(draft),
              to_day = !strcmp(key, "to_day") ? number : last_day(draft);
    const int whole_days = (draft->from_minute + draft->minutes - 1) / DAY_MINUTES;
    if (!strcmp(key, "from") || !strcmp(key, "to")) {
        const bool spans_days = draft->minutes > DAY_MINUTES;
        draft->from_minute = !strcmp(key, "from") ? number % DAY_MINUTES : draft->from_minute;
        draft->minutes = spans_days
                             ? (int)clamp(whole_days * DAY_MINUTES + end - draft->from_minute, 1, 7 * DAY_MINUTES)
                             : (end - draft->from_minute - 1 + DAY_MINUTES) % DAY_MINUTES + 1;
    } else if (!strcmp(key, "weekdays")) {
        draft->weekdays = (uint8_t)number;
    } else if (!strcmp(key, "value")) {
        draft->value = value;
    } else if (strstr(key, "_date")) {
        int *date = !strcmp(key, "from_date") ? &draft->from_date : &draft->to_date;
        *date = *date / 10000 * 10000 + number;
    } else {
        draft->month_days = 1u << to_day;
        for (int day = from_day; day != to_day; day = day % 31 + 1)
            draft->month_days |= 1u << day;
    }
}

static struct entry_field *add_field(struct list *list, const char *label, const char *key, enum field_kind kind,
                                     double current, struct label shown)
{
    struct item *item = list_add(list, "%s", label);
    text_copy(item->value, sizeof item->value, shown.text);
    text_copy(item->field.key, sizeof item->field.key, key);
    item->field.kind = kind;
    item->field.current = current;
    item->field.whole = true;
    item->field.low = 1;
    item->field.high = 31;
    return &item->field;
}

/* Sends the schedule with the draft in its place, or with that period left out. */
static bool press_store(struct menu *menu, const struct view *view, const struct item *item, int key,
                        struct action *action)
{
    const struct periods *periods = &open_schedule(menu, view)->periods;
    const bool keeping = item->field.current != 0;
    const point_id point = (point_id)menu_top(menu)->argument;
    if (key != PAD_ENTER)
        return false;
    menu_close(menu, action);
    for (int i = 0; i <= periods->count; i++) {
        const bool drafted = i < periods->count ? i == menu->draft_index : menu->draft_index >= periods->count;
        char text[200];
        if (drafted ? !keeping : i == periods->count)
            continue;
        period_format(drafted ? &menu->draft : &periods->items[i], text, sizeof text);
        text_append(action->text, sizeof action->text, "%s%s", *action->text ? " | " : "", text);
    }
    if (!*action->text)
        text_copy(action->text, sizeof action->text, "never");
    action->kind = ACTION_SET_KEY;
    text_copy(action->section, sizeof action->section, point_name(point).text);
    text_copy(action->key, sizeof action->key, "periods");
    return true;
}

static void list_period(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct period *draft = &menu->draft;
    const struct schedule *schedule = open_schedule(menu, view);
    if (!schedule)
        return;
    const double value = is_bad(draft->value) ? schedule->value : draft->value;
    text_copy(list->title, sizeof list->title,
              draft->from_date    ? SAY("YEARLY PERIOD", "ROČNÍ ÚTLUM")
              : draft->month_days ? SAY("MONTHLY PERIOD", "MĚSÍČNÍ ÚTLUM")
              : draft->weekdays   ? SAY("WEEKLY PERIOD", "TÝDENNÍ ÚTLUM")
                                  : SAY("DAILY PERIOD", "DENNÍ ÚTLUM"));
    list->hint = SAY("↑↓ choose   ENTER change   end with Save; ESC drops the changes",
                     "↑↓ výběr   ENTER změnit   nakonec Uložit; ESC změny zahodí");
    if (draft->from_date) {
        add_field(list, SAY("First day", "První den"), "from_date", FIELD_DATE, 0, date_text(draft->from_date));
        add_field(list, SAY("Last day", "Poslední den"), "to_date", FIELD_DATE, 0, date_text(draft->to_date));
    }
    if (draft->month_days) {
        add_field(list, SAY("From day", "Ode dne"), "from_day", FIELD_NUMBER, first_day(draft),
                  number_text(first_day(draft)));
        add_field(list, SAY("To day", "Do dne"), "to_day", FIELD_NUMBER, last_day(draft), number_text(last_day(draft)));
    }
    if (draft->weekdays)
        add_field(list, SAY("Days", "Dny"), "weekdays", FIELD_WEEKDAYS, 0, weekdays_text(menu, draft->weekdays));
    add_field(list, SAY("From", "Od"), "from", FIELD_TIME, 0, time_text(draft->from_minute));
    add_field(list, SAY("Until", "Do"), "to", FIELD_TIME, 0, time_text(end_minute(draft)));
    struct entry_field *own_value =
        add_field(list, SAY("Value", "Hodnota"), "value", FIELD_NUMBER, value, number_text(value));
    own_value->whole = false;
    field_take_range(own_value, view, point_at(POINT_U, schedule->index));
    struct item *save = list_add(list, "%s", SAY("Save", "Uložit"));
    save->press = press_store;
    save->field.current = 1;
    if (menu->draft_index < schedule->periods.count)
        list_add(list, "%s", SAY("Delete", "Smazat"))->press = press_store;
}

const struct screen_kind period_screen = {.list = list_period};
