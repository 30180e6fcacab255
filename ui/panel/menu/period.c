/* The draft of one period: its fields, saving it, and deleting it. */
#include "core/settings/edit.h"
#include "ui/panel/menu/period_text.h"

#include <stdlib.h>
#include <string.h>

/* The start of a run of days, which may wrap round the end of the month. */
static int first_day(const struct period *period)
{
    const uint32_t days = period->month_days & ~1u, starts = days & ~(days << 1 | days >> 31 << 1);
    return starts ? __builtin_ctz(starts) : 1;
}

static int last_day(const struct period *period)
{
    int day = first_day(period);
    for (int steps = 0; steps < 30 && period->month_days >> (day % 31 + 1) & 1; steps++)
        day = day % 31 + 1;
    return day;
}

static uint32_t run_of_days(int first, int last)
{
    uint32_t days = 1u << last;
    for (int day = first; day != last; day = day % 31 + 1)
        days |= 1u << day;
    return days;
}

static void take_times(struct period *draft, int from, int end)
{
    const int whole_days = (draft->from_minute + draft->minutes - 1) / DAY_MINUTES;
    draft->from_minute = from;
    if (draft->minutes > DAY_MINUTES)
        draft->minutes = (int)clamp(whole_days * DAY_MINUTES + end - from, 1, 7 * DAY_MINUTES);
    else
        draft->minutes = (end - from - 1 + DAY_MINUTES) % DAY_MINUTES + 1;
}

/* A date that was typed without a year is the next such day. */
static int with_year(int date, int not_before)
{
    if (date > 9999)
        return date;
    int year = not_before / 10000;
    while (year * 10000 + date < not_before || date % 100 > civil_days_in_month(year, date / 100))
        year++;
    return year * 10000 + date;
}

static void take_date(struct menu *menu, const struct view *view, bool first, int date)
{
    struct period *draft = &menu->draft;
    if (!period_is_once(draft)) {
        *(first ? &draft->from_date : &draft->to_date) = date;
        return;
    }
    date = with_year(date, first ? date_of(&view->local) : draft->from_date);
    if (!first && date < draft->from_date) {
        menu_tell(menu, view, SAY("The last day is before the first."));
        return;
    }
    if (!first || draft->to_date == draft->from_date || draft->to_date < date)
        draft->to_date = date;
    if (first)
        draft->from_date = date;
}

static void take_weekdays(struct menu *menu, const struct view *view, unsigned weekdays)
{
    if (menu->draft.minutes > DAY_MINUTES && __builtin_popcount(weekdays) > 1)
        menu_tell(menu, view, SAY("A period of several days has one first day."));
    else
        menu->draft.weekdays = (uint8_t)weekdays;
}

void period_take(struct menu *menu, const struct view *view, const char *key, double value)
{
    struct period *draft = &menu->draft;
    if (!strcmp(key, "value")) {
        draft->value = value;
    } else if (!strcmp(key, "from")) {
        take_times(draft, (int)value % DAY_MINUTES, period_end_minute(draft));
    } else if (!strcmp(key, "to")) {
        take_times(draft, draft->from_minute, (int)value);
    } else if (!strcmp(key, "weekdays")) {
        take_weekdays(menu, view, (unsigned)value);
    } else if (!strcmp(key, "from_date") || !strcmp(key, "to_date")) {
        take_date(menu, view, !strcmp(key, "from_date"), (int)value);
    } else if (!strcmp(key, "from_easter")) {
        draft->from_easter = (int)value;
        draft->to_easter = (int)fmax(value, draft->to_easter);
    } else if (!strcmp(key, "to_easter")) {
        draft->to_easter = (int)value;
        draft->from_easter = (int)fmin(value, draft->from_easter);
    } else if (!strcmp(key, "from_day")) {
        draft->month_days = run_of_days((int)value, last_day(draft));
    } else if (!strcmp(key, "to_day")) {
        draft->month_days = run_of_days(first_day(draft), (int)value);
    } else {
        draft->month_days = (uint32_t)value;
    }
}

/* Sends the schedule with that text in the draft's place, or for NULL with the period left out. */
static void send_periods(struct menu *menu, const struct view *view, const char *period, struct action *action)
{
    const struct schedule *schedule = open_schedule(menu, view);
    const struct label title = point_name((point_id)menu_top(menu)->argument);
    menu_close(menu, action);
    /* Somebody else may have changed the list since the draft was opened. */
    int index = -1;
    if (schedule)
        index = menu->draft_is_new ? SCHEDULE_PERIODS : periods_find(&schedule->periods, &menu->before_draft);
    if (index < 0) {
        menu_tell(menu, view, SAY("That period has been changed elsewhere."));
        return;
    }
    const char *before = document_value(&view->plant->document, title.text, "periods");
    char *after = periods_replace(before ? before : "", index, period);
    if (strlen(after) < sizeof action->text) {
        action->kind = ACTION_SET_KEY;
        text_copy(action->section, sizeof action->section, title.text);
        text_copy(action->key, sizeof action->key, "periods");
        text_copy(action->text, sizeof action->text, after);
    } else {
        menu_tell(menu, view, SAY("The list of periods is too long."));
    }
    free(after);
}

static bool press_save(struct menu *menu, const struct view *view, const struct item *item, int key,
                       struct action *action)
{
    (void)item;
    struct schedule others = *open_schedule(menu, view);
    struct error why;
    char text[PERIOD_TEXT_SIZE];
    if (key != PAD_ENTER)
        return false;
    const int index = menu->draft_is_new ? -1 : periods_find(&others.periods, &menu->before_draft);
    if (index >= 0)
        others.periods.items[index] = menu->draft;
    period_format(&menu->draft, text, sizeof text);
    send_periods(menu, view, text, action);
    if (action->kind && schedule_overrules(&others, &menu->draft, &why))
        menu_tell(menu, view, SAY("No effect: the largest value holds. Use New exception."));
    return true;
}

/* With no period that names holidays, the schedule's own country adds them as whole days. */
static bool deleting_adds_holidays(const struct menu *menu, const struct view *view)
{
    const struct schedule *schedule = open_schedule(menu, view);
    const struct label title = point_name((point_id)menu_top(menu)->argument);
    int naming = 0;
    for (int i = 0; schedule && i < schedule->periods.count; i++)
        naming += schedule->periods.items[i].on_holidays;
    return naming == 1 && menu->before_draft.on_holidays &&
           document_value(&view->plant->document, title.text, "holidays");
}

static void delete_period(struct menu *menu, const struct view *view, struct action *action)
{
    const bool adds_holidays = deleting_adds_holidays(menu, view);
    send_periods(menu, view, NULL, action);
    if (action->kind && adds_holidays)
        menu_tell(menu, view, SAY("Holidays now count as whole days. To stop that, set Holidays to none."));
}

static struct entry_field *add_field(struct list *list, const char *label, const char *key, enum field_kind kind,
                                     struct label shown)
{
    struct item *item = list_add(list, "%s", label);
    /* A long value would push its label out, and be cut without a sign. */
    const int room = DISPLAY_COLUMNS - 2 - text_width(label);
    if (text_width(shown.text) <= room || kind != FIELD_MONTH_DAYS)
        text_copy(item->value, sizeof item->value, shown.text);
    else
        text_format(item->value, sizeof item->value, "%.*s...", room - 3, shown.text);
    text_copy(item->field.key, sizeof item->field.key, key);
    item->field.kind = kind;
    return &item->field;
}

static void add_whole_number(struct list *list, const char *label, const char *key, int current, struct range range)
{
    struct entry_field *field = add_field(list, label, key, FIELD_NUMBER, number_text(current));
    field->current = current;
    field->whole = true;
    field->low = range.low;
    field->high = range.high;
}

static void list_days(const struct menu *menu, const struct schedule *schedule, struct list *list)
{
    const struct period *draft = &menu->draft;
    const struct range month = {1, 31}, easter = {EASTER_EARLIEST, EASTER_LATEST};
    if (period_is_once(draft)) {
        add_field(list, SAY("First"), "from_date", FIELD_FULL_DATE, date_text(draft->from_date));
        add_field(list, SAY("Last"), "to_date", FIELD_FULL_DATE, date_text(draft->to_date));
    } else if (draft->from_date) {
        add_field(list, SAY("First day"), "from_date", FIELD_DATE, date_text(draft->from_date));
        add_field(list, SAY("Last day"), "to_date", FIELD_DATE, date_text(draft->to_date));
    }
    if (draft->by_easter) {
        add_whole_number(list, SAY("From Easter"), "from_easter", draft->from_easter, easter);
        add_whole_number(list, SAY("To Easter"), "to_easter", draft->to_easter, easter);
    }
    if (draft->on_holidays)
        list_add(list, "%s %s", SAY("Only holidays"), country_names[schedule->holidays]);
    if (draft->month_days == run_of_days(first_day(draft), last_day(draft))) {
        add_whole_number(list, SAY("From day"), "from_day", first_day(draft), month);
        add_whole_number(list, SAY("To day"), "to_day", last_day(draft), month);
    }
    if (draft->month_days)
        add_field(list, SAY("Days"), "month_days", FIELD_MONTH_DAYS, month_days_text(menu, draft->month_days));
    if (draft->weekdays)
        add_field(list, SAY("Days"), "weekdays", FIELD_WEEKDAYS, weekdays_text(menu, draft->weekdays));
}

static void list_period(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct period *draft = &menu->draft;
    const struct schedule *schedule = open_schedule(menu, view);
    if (!schedule)
        return;
    text_copy(list->title, sizeof list->title, period_title(menu, draft));
    list->hint = SAY("↑↓ choose   ENTER change   end with Save; ESC drops the changes");
    list_days(menu, schedule, list);
    struct label until;
    text_format(until.text, sizeof until.text, "%s %s", period_end_day(menu, draft),
                time_text(period_end_minute(draft)).text);
    add_field(list, SAY("From"), "from", FIELD_TIME, time_text(draft->from_minute));
    add_field(list, SAY("Until"), "to", FIELD_TIME, until);
    const double value = period_value(schedule, draft);
    struct entry_field *own_value = add_field(list, SAY("Value"), "value", FIELD_NUMBER, number_text(value));
    own_value->current = value;
    field_take_range(own_value, view, point_at(POINT_U, schedule->index));
    list_add(list, "%s", SAY("Save"))->press = press_save;
    if (menu->draft_is_new)
        return;
    struct item stored = {0};
    period_summarise(menu, &menu->before_draft, &stored);
    struct entry_field *question = &list_add(list, "%s", SAY("Delete"))->field;
    *question = (struct entry_field){.kind = FIELD_CONFIRM, .confirmed = delete_period};
    text_format(question->label, sizeof question->label, "%s\n%s %s", SAY("Delete this period?"), stored.label,
                stored.value);
}

const struct screen_kind period_screen = {.list = list_period};
