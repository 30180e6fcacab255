/* Typing one value on the keypad. Nothing is sent unless it is within its range. */
#include "ui/panel/menu/screens.h"

#include <stdlib.h>
#include <string.h>

enum { TYPED_MOST = 12 };

void field_send(const struct entry_field *field, double value, const char *text, struct action *action)
{
    action->kind = field->action;
    action->point = field->point;
    action->value = value;
    text_copy(action->section, sizeof action->section, field->section);
    text_copy(action->key, sizeof action->key, field->key);
    text_copy(action->text, sizeof action->text, text);
}

static const struct family *const *find_family(const char *name)
{
    const struct family *const *family = point_families();
    while (family[1] && strcmp((*family)->name, name) != 0)
        family++;
    return family;
}

static struct label range_text(const struct menu *menu)
{
    const struct entry_field *field = &menu->field;
    struct label text = {""};
    if (field->kind == FIELD_TIME)
        return (struct label){"0.00 .. 24.00"};
    if (field->kind == FIELD_DATE)
        return (struct label){"1.1 .. 31.12"};
    if (field->kind == FIELD_FULL_DATE)
        text_copy(text.text, sizeof text.text, SAY("day.month.year"));
    else if (field->kind == FIELD_MONTH_DAYS)
        text_copy(text.text, sizeof text.text, SAY("1 .. 31, 0=last"));
    else if (field->kind == FIELD_WEEKDAYS)
        text_copy(text.text, sizeof text.text, SAY("1=Mo .. 7=Su"));
    else if (field->kind == FIELD_NUMBERS)
        text_format(text.text, sizeof text.text, SAY("%zu numbers, + between"), field->setting->size / sizeof(double));
    else if (field->kind == FIELD_LOOPS)
        for (int i = 0; field->setting->choices[i]; i++)
            text_append(text.text, sizeof text.text, "%s%d=%s", i ? " " : "", i + 1, field->setting->choices[i]);
    else if (field->kind == FIELD_POINTS && field->family)
        text_format(text.text, sizeof text.text, "%s 1 .. %d", field->family, (*find_family(field->family))->count);
    else if (field->kind == FIELD_POINTS)
        text_copy(text.text, sizeof text.text, "1=DA1, 1.2=o1 o2");
    else if (field->high < 1e15)
        text_format(text.text, sizeof text.text, "%s .. %s %s", number_rounded(field->low, 3).text,
                    number_rounded(field->high, 3).text, field->unit);
    return text;
}

static bool reads_any_family(const struct entry_field *field)
{
    return field->kind == FIELD_POINTS && field->setting->use != USE_DRIVE && field->setting->use != USE_DRIVE_RELAY &&
           field->setting->use != USE_DRIVE_PUMP;
}

static const char *editor_hint(const struct menu *menu)
{
    switch (menu->field.kind) {
    case FIELD_WEEKDAYS:
        return SAY("type the days, such as 12345   ENTER take   ESC erase, back");
    case FIELD_MONTH_DAYS:
        return SAY("type the days, such as 1.15.0   ENTER take   ESC erase, back");
    case FIELD_TIME:
    case FIELD_DATE:
        return SAY("such as 22.30 or 24.12   ENTER take   ESC erase, back");
    case FIELD_FULL_DATE:
        return SAY("such as 17.1.2027, or 17.1 for the next one   ENTER take   ESC erase, back");
    case FIELD_LOOPS:
        return SAY("kind.number, such as 1.1+1.2+2.1   ENTER save   ESC erase, back");
    case FIELD_NUMBERS:
        return SAY("+ next number   - sign   ENTER save   ESC erase, back");
    case FIELD_CHOICE:
        return SAY("↑↓ choose   ENTER save   ESC erase, back");
    default:
        break;
    }
    if (reads_any_family(&menu->field))
        return SAY("type its number   ↑↓ another kind of point   ENTER save   ESC erase, back");
    return SAY("type it, or ↑↓ by 1, ←→ by 8   - sign   ENTER save   ESC erase, back");
}

static const char *chosen_word(const struct menu *menu)
{
    double number = menu->field.current;
    if (*menu->typed && (!number_parse(menu->typed, &number) || number < 0 || number > menu->field.high))
        return "?";
    return menu->field.setting->choices[(int)number];
}

void editor_render(const struct menu *menu, struct display *display)
{
    const struct entry_field *field = &menu->field;
    const size_t length = strlen(menu->typed);
    char line[64];
    if (field->kind == FIELD_CONFIRM) {
        display_wrap(display, 0, 2, field->label);
        display_row(display, 3, SAY("Sure? + yes, ESC no"), "");
        display->hint = SAY("+ do it   any other key: leave it");
        return;
    }
    display_row(display, 0, field->label, "");
    display_row(display, 1, range_text(menu).text, "");
    if (field->kind == FIELD_NUMBER || field->kind == FIELD_DURATION || field->kind == FIELD_TRUE_VALUE)
        display_row(display, 2, SAY("Now"), is_bad(field->current) ? "-" : number_rounded(field->current, 3).text);
    if (field->kind == FIELD_CHOICE)
        display_row(display, 2, "", chosen_word(menu));
    text_format(line, sizeof line, "%s_", menu->typed + (length < DISPLAY_COLUMNS ? 0 : length + 1 - DISPLAY_COLUMNS));
    display_row(display, 3, field->kind == FIELD_TRUE_VALUE ? SAY("True") : SAY("New"), line);
    display->shown = field->point;
    display->hint = editor_hint(menu);
}

/* 22.30, or 2230 as on a clock. */
static bool two_parts(const char *typed, int *first, int *second)
{
    const char *point = strchr(typed, '.');
    const bool joined = !point && strlen(typed) > 2;
    if (strlen(typed) > 6 || *typed == '-' || *typed == '.')
        return false;
    *first = atoi(typed) / (joined ? 100 : 1);
    *second = point ? atoi(point + 1) : joined ? atoi(typed) % 100 : 0;
    return true;
}

static bool read_points(const struct entry_field *field, const char *typed, char *text, size_t size)
{
    char copy[32], *rest = copy;
    const char *family = field->family ? field->family : strchr(typed, '.') ? "o" : "DA";
    text_copy(copy, sizeof copy, typed);
    for (const char *number; (number = strsep(&rest, "."));) {
        struct label name;
        const bool only_one = (*find_family(family))->count == 1 && !strcmp(number, "1"); /* and so unnumbered */
        text_format(name.text, sizeof name.text, "%s%s", family, only_one ? "" : number);
        if (!point_by_name(name.text))
            return false;
        text_append(text, size, "%s%s", *text ? " " : "", point_name(point_by_name(name.text)).text);
    }
    return true;
}

/* 17.1.2027, 17.1.27, or 17.1 or 1701 with the year left 0. */
static bool read_date(const char *typed, bool with_year, double *value)
{
    char day_and_month[TYPED_MOST + 2];
    int day = 0, month = 0, year = 0;
    text_copy(day_and_month, sizeof day_and_month, typed);
    char *first_point = strchr(day_and_month, '.'), *second_point = first_point ? strchr(first_point + 1, '.') : NULL;
    if (second_point && second_point[1]) {
        const size_t digits = strlen(second_point + 1);
        if (!with_year || strchr(second_point + 1, '.') || (digits != 2 && digits != 4))
            return false;
        year = atoi(second_point + 1) + (digits == 2 ? 2000 : 0);
        if (year < 1970)
            return false;
    }
    if (second_point)
        *second_point = '\0';
    if (!two_parts(day_and_month, &day, &month) || month < 1 || month > 12)
        return false;
    *value = year * 10000 + month * 100 + day;
    return day >= 1 && day <= civil_days_in_month(year ? year : 2024, month);
}

/* 1.15.0, where 0 is the last. */
static bool read_month_days(char *typed, double *value)
{
    uint32_t days = 0;
    for (const char *word; (word = strsep(&typed, "."));) {
        int day;
        if (!integer_parse(word, &day) || day < 0 || day > 31)
            return false;
        days |= 1u << day;
    }
    *value = days;
    return true;
}

static bool read_numbers(const struct entry_field *field, char *typed, char *text, size_t size)
{
    size_t count = 0;
    for (const char *word; (word = text_word(&typed)); count++) {
        double number;
        if (!number_parse(word, &number) || number < field->low || number > field->high)
            return false;
        text_append(text, size, "%s%s", count ? " " : "", number_rounded(number, 6).text);
    }
    return count == field->setting->size / sizeof(double);
}

/* 1.2 is the second loop of the first kind. */
static bool read_loops(const char *const *kinds, char *typed, char *text, size_t size)
{
    int count = 0;
    while (kinds[count])
        count++;
    for (const char *word; (word = text_word(&typed));) {
        const char *point = strchr(word, '.');
        const int kind = *word - '1';
        int number;
        if (point != word + 1 || kind < 0 || kind >= count || !integer_parse(point + 1, &number) || number < 1)
            return false;
        text_append(text, size, "%s%s%d", *text ? " " : "", kinds[kind], number);
    }
    return true;
}

static bool read_typed(const struct menu *menu, const struct view *view, double *value, char *text, size_t size)
{
    const struct entry_field *field = &menu->field;
    const char *typed = menu->typed;
    int first = 0, second = 0;
    char copy[sizeof menu->typed];
    text_copy(copy, sizeof copy, typed);
    if (field->kind == FIELD_NUMBERS)
        return read_numbers(field, copy, text, size);
    if (field->kind == FIELD_LOOPS)
        return read_loops(field->setting->choices, copy, text, size);
    if (field->kind == FIELD_MONTH_DAYS)
        return read_month_days(copy, value);
    if (field->kind == FIELD_POINTS)
        return read_points(field, typed, text, size);
    if (field->kind == FIELD_WEEKDAYS) {
        for (const char *day = typed; *day >= '1' && *day <= '7'; day++)
            *value = first |= 1 << (*day - '0');
        return strspn(typed, "1234567") == strlen(typed);
    }
    if (field->kind == FIELD_TIME)
        return two_parts(typed, &first, &second) && second < 60 && (*value = first * 60 + second) <= DAY_MINUTES;
    if (field->kind == FIELD_DATE || field->kind == FIELD_FULL_DATE)
        return read_date(typed, field->kind == FIELD_FULL_DATE, value);
    if (!number_parse(typed, value) || *value < field->low || *value > field->high ||
        (field->whole && *value != floor(*value)))
        return false;
    if (field->kind == FIELD_CHOICE) {
        text_copy(text, size, chosen_word(menu));
        return true;
    }
    if (field->kind == FIELD_TRUE_VALUE)
        *value += view->plant->io.channel[field->point].correction - view->value[field->point];
    text_format(text, size, "%s%s", number_rounded(*value, field->kind == FIELD_TRUE_VALUE ? 3 : 6).text,
                field->kind == FIELD_DURATION ? field->unit : "");
    return !is_bad(*value);
}

static void finish(struct menu *menu, const struct view *view, struct action *action)
{
    double value = 0;
    char text[200] = "";
    if (*menu->typed && !read_typed(menu, view, &value, text, sizeof text)) {
        menu_tell(menu, view, SAY("%s\nis out of range:\n%s"), menu->typed, range_text(menu).text);
        menu->typed[0] = '\0';
        return;
    }
    if (*menu->typed && menu->field.action == ACTION_NONE)
        period_take(menu, view, menu->field.key, value);
    else if (*menu->typed)
        field_send(&menu->field, value, text, action);
    menu->field.kind = FIELD_NONE;
}

static void step_family(struct entry_field *field, int key)
{
    const struct family *const *families = point_families();
    int count = 0, at = (int)(find_family(field->family) - families);
    while (families[count])
        count++;
    do
        step_cursor(&at, count, key == PAD_UP || key == PAD_LEFT ? PAD_UP : PAD_DOWN);
    while (field->setting->use == USE_READ_NUMBER && (families[at]->traits & TRAIT_BINARY));
    field->family = families[at]->name;
}

static void step(struct menu *menu, int key)
{
    static const int steps[] = {1, -1, -8, 8};
    const struct entry_field *field = &menu->field;
    double value = is_bad(field->current) ? 0 : field->current;
    number_parse(menu->typed, &value);
    if (reads_any_family(field))
        step_family(&menu->field, key);
    if (field->kind == FIELD_CHOICE)
        text_format(menu->typed, sizeof menu->typed, "%d",
                    (int)fmod(fabs(value) + (key == PAD_UP || key == PAD_RIGHT ? 1 : field->high), field->high + 1));
    if (field->kind == FIELD_NUMBER || field->kind == FIELD_DURATION || field->kind == FIELD_TRUE_VALUE)
        text_copy(menu->typed, TYPED_MOST + 1,
                  number_rounded(clamp(value + steps[key - PAD_UP], field->low, field->high), 3).text);
}

/* In a list of numbers, the sign and the limit of length are those of the last one. */
static void type(struct menu *menu, int key)
{
    const bool several = menu->field.kind == FIELD_NUMBERS || menu->field.kind == FIELD_LOOPS;
    char *blank = strrchr(menu->typed, ' '), *number = blank ? blank + 1 : menu->typed;
    const size_t length = strlen(number);
    const bool room = strlen(menu->typed) + 2 < sizeof menu->typed;
    if (key == '+' && several) {
        if (length && room)
            text_append(menu->typed, sizeof menu->typed, " ");
    } else if ((key == '-' || key == '+') && *number == '-') {
        memmove(number, number + 1, length);
    } else if (key == '-' && length <= TYPED_MOST && room) {
        memmove(number + 1, number, length + 1);
        *number = '-';
    } else if (key != '+' && key != '-' && room && (length < TYPED_MOST || menu->field.kind == FIELD_MONTH_DAYS)) {
        text_append(menu->typed, sizeof menu->typed, "%c", key);
    }
}

void editor_press(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const size_t length = strlen(menu->typed);
    if (menu->field.kind == FIELD_CONFIRM) {
        if (key == '+' && menu->field.confirmed)
            menu->field.confirmed(menu, view, action);
        else if (key == '+')
            field_send(&menu->field, menu->field.current, "", action);
        menu->field.kind = FIELD_NONE;
    } else if (key == PAD_ENTER) {
        finish(menu, view, action);
    } else if (key == PAD_ESC && length) {
        menu->typed[length - 1] = '\0';
    } else if (key == PAD_ESC) {
        menu->field.kind = FIELD_NONE;
    } else if (key >= PAD_UP && key <= PAD_RIGHT) {
        step(menu, key);
    } else if (key < PAD_UP) {
        type(menu, key);
    }
}
