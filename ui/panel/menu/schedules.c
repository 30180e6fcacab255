/* The setback clock: schedules, their periods, and their holidays. */
#include "ui/panel/menu/period_text.h"

static void list_schedules(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct plant *plant = view->plant;
    text_copy(list->title, sizeof list->title, SAY("SETBACK CLOCK"));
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

const struct schedule *open_schedule(const struct menu *menu, const struct view *view)
{
    return calendar_schedule(&view->plant->calendar, (point_id)menu_top(menu)->argument);
}

enum { TODAY = -1 };

static const struct {
    const char *title;
    struct period period;
} templates[] = {
    {TRANSLATABLE("New daily"), {.from_minute = 22 * 60, .minutes = 7 * 60}},
    {TRANSLATABLE("New weekly"), {.weekdays = 0xC0, .minutes = DAY_MINUTES}},
    {TRANSLATABLE("New monthly"), {.month_days = 1u << 1, .minutes = DAY_MINUTES}},
    {TRANSLATABLE("New yearly"), {.from_date = 1223, .to_date = 102, .minutes = DAY_MINUTES}},
    {TRANSLATABLE("New one-off"), {.from_date = TODAY, .minutes = DAY_MINUTES}},
    {TRANSLATABLE("New exception"), {.exception = true, .from_date = TODAY, .minutes = DAY_MINUTES}},
    {TRANSLATABLE("New at Easter"), {.by_easter = true, .from_easter = -2, .to_easter = 1, .minutes = DAY_MINUTES}},
    {TRANSLATABLE("New on holidays"), {.on_holidays = true, .minutes = DAY_MINUTES}},
};

/* The item's own cursor field says which period; those past the end stand for the templates. */
static bool press_period(struct menu *menu, const struct view *view, const struct item *item, int key,
                         struct action *action)
{
    const struct periods *periods = &open_schedule(menu, view)->periods;
    const int index = item->screen.cursor;
    if (key != PAD_ENTER)
        return false;
    menu->draft_is_new = index >= periods->count;
    menu->draft = menu->draft_is_new ? templates[index - periods->count].period : periods->items[index];
    if (menu->draft_is_new)
        menu->draft.value = NAN;
    if (menu->draft.from_date == TODAY)
        menu->draft.from_date = menu->draft.to_date = date_of(&view->local);
    menu->before_draft = menu->draft;
    menu_open(menu, view, (struct menu_frame){SCREEN_PERIOD, menu_top(menu)->argument, 0}, action);
    return true;
}

static void list_schedule(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct schedule *schedule = open_schedule(menu, view);
    const point_id point = (point_id)menu_top(menu)->argument;
    if (!schedule)
        return;
    const struct section *section = document_section(&view->plant->document, point_name(point).text);
    const int count = schedule->periods.count;
    text_copy(list->title, sizeof list->title, dictionary_title(&view->plant->dictionary, point).text);
    list_add_key(menu, view, list, SAY("Value"), section, "value");
    for (int i = 0; i < count + (count < SCHEDULE_PERIODS ? (int)COUNT(templates) : 0); i++) {
        if (i >= count && templates[i - count].period.on_holidays && !schedule->holidays)
            continue;
        struct item *item = list_add(list, "%s", i < count ? "" : SAY(templates[i - count].title));
        if (i < count)
            period_summarise(menu, &schedule->periods.items[i], item);
        item->screen.cursor = i;
        item->press = press_period;
    }
    struct item *country = list_add_key(menu, view, list, SAY("Holidays"), section, "holidays");
    /* The station's country, which adds no days by itself. */
    if (country && schedule->holidays && !section_entry(section, "holidays"))
        text_format(country->value, sizeof country->value, "(%s)", country_names[schedule->holidays]);
}

const struct screen_kind schedule_screen = {.list = list_schedule};
