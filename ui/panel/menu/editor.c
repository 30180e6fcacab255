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

static struct label range_text(const struct menu *menu)
{
    const struct entry_field *field = &menu->field;
    struct label text = {""};
    if (field->kind == FIELD_TIME)
        return (struct label){"0.00 .. 24.00"};
    if (field->kind == FIELD_DATE)
        return (struct label){"1.1 .. 31.12"};
    if (field->kind == FIELD_WEEKDAYS)
        text_copy(text.text, sizeof text.text, SAY("1=Mo .. 7=Su", "1=Po .. 7=Ne"));
    else if (field->kind == FIELD_POINTS && field->family)
        text_format(text.text, sizeof text.text, "%s 1 .. %d", field->family,
                    field->family[0] == 'A'   ? ANALOG_INPUTS
                    : field->family[0] == 'o' ? BINARY_OUTPUTS
                    : field->family[0] == 'U' ? SCHEDULES
                                              : GATES_IN_BANK);
    else if (field->kind == FIELD_POINTS)
        text_copy(text.text, sizeof text.text, "1=DA1, 1.2=o1 o2");
    else if (field->high < 1e15)
        text_format(text.text, sizeof text.text, "%s .. %s %s", number_rounded(field->low, 3).text,
                    number_rounded(field->high, 3).text, field->unit);
    return text;
}

void editor_render(const struct menu *menu, struct display *display)
{
    const struct entry_field *field = &menu->field;
    char line[64];
    if (field->kind == FIELD_CONFIRM) {
        display_wrap(display, 0, 2, field->label);
        display_row(display, 3, SAY("Sure? + yes, ESC no", "Opravdu? + ano, ESC"), "");
        display->hint = SAY("+ do it   any other key: leave it", "+ provést   jiná klávesa: zrušit");
        return;
    }
    display_row(display, 0, field->label, "");
    display_row(display, 1, range_text(menu).text, "");
    if (field->kind == FIELD_NUMBER || field->kind == FIELD_DURATION || field->kind == FIELD_TRUE_VALUE)
        display_row(display, 2, SAY("Now", "Nyní"),
                    is_bad(field->current) ? "-" : number_rounded(field->current, 3).text);
    text_format(line, sizeof line, "%s_", menu->typed);
    display_row(display, 3, field->kind == FIELD_TRUE_VALUE ? SAY("True", "Správně") : SAY("New", "Nově"), line);
    display->shown = field->point;
    display->hint = field->kind == FIELD_WEEKDAYS ? SAY("type the days, such as 12345   ENTER take   ESC erase, back",
                                                        "zadejte dny, např. 12345   ENTER potvrdit   ESC smazat, zpět")
                    : field->kind >= FIELD_TIME
                        ? SAY("such as 22.30 or 24.12   ENTER take   ESC erase, back",
                              "např. 22.30 nebo 24.12   ENTER potvrdit   ESC smazat, zpět")
                        : SAY("type it, or ↑↓ by 1, ←→ by 8   - sign   ENTER save   ESC erase, back",
                              "zadejte, nebo ↑↓ po 1, ←→ po 8   - znaménko   ENTER uložit   ESC zpět");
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
        text_format(name.text, sizeof name.text, "%s%s", family, number);
        if (!point_by_name(name.text))
            return false;
        text_append(text, size, "%s%s", *text ? " " : "", point_name(point_by_name(name.text)).text);
    }
    return true;
}

static bool read_typed(const struct menu *menu, const struct view *view, double *value, char *text, size_t size)
{
    const struct entry_field *field = &menu->field;
    const char *typed = menu->typed;
    int first = 0, second = 0;
    if (field->kind == FIELD_POINTS)
        return read_points(field, typed, text, size);
    if (field->kind == FIELD_WEEKDAYS) {
        for (const char *day = typed; *day >= '1' && *day <= '7'; day++)
            *value = first |= 1 << (*day - '0');
        return strspn(typed, "1234567") == strlen(typed);
    }
    if (field->kind == FIELD_TIME)
        return two_parts(typed, &first, &second) && second < 60 && (*value = first * 60 + second) <= DAY_MINUTES;
    if (field->kind == FIELD_DATE)
        return two_parts(typed, &first, &second) && second >= 1 && second <= 12 && first >= 1 &&
               first <= civil_days_in_month(2024, second) && (*value = second * 100 + first) > 0;
    if (!number_parse(typed, value) || *value < field->low || *value > field->high ||
        (field->whole && *value != floor(*value)))
        return false;
    if (field->kind == FIELD_TRUE_VALUE)
        *value += view->plant->io.channel[field->point].correction - view->value[field->point];
    text_format(text, size, "%s%s", number_rounded(*value, field->kind == FIELD_TRUE_VALUE ? 3 : 6).text,
                field->kind == FIELD_DURATION ? field->unit : "");
    return !is_bad(*value);
}

static void finish(struct menu *menu, const struct view *view, struct action *action)
{
    double value = 0;
    char text[64] = "";
    if (*menu->typed && !read_typed(menu, view, &value, text, sizeof text)) {
        menu_tell(menu, view, SAY("%s\nis out of range:\n%s", "%s\nje mimo rozsah:\n%s"), menu->typed,
                  range_text(menu).text);
        menu->typed[0] = '\0';
        return;
    }
    if (*menu->typed && menu->field.action == ACTION_NONE)
        period_take(menu, menu->field.key, value);
    else if (*menu->typed)
        field_send(&menu->field, value, text, action);
    menu->field.kind = FIELD_NONE;
}

static void step(struct menu *menu, int key)
{
    static const int steps[] = {1, -1, -8, 8};
    const struct entry_field *field = &menu->field;
    double value = is_bad(field->current) ? 0 : field->current;
    number_parse(menu->typed, &value);
    if (field->kind == FIELD_NUMBER || field->kind == FIELD_DURATION || field->kind == FIELD_TRUE_VALUE)
        text_copy(menu->typed, TYPED_MOST + 1,
                  number_rounded(clamp(value + steps[key - PAD_UP], field->low, field->high), 3).text);
}

void editor_press(struct menu *menu, const struct view *view, int key, struct action *action)
{
    char *typed = menu->typed;
    const size_t length = strlen(typed);
    if (menu->field.kind == FIELD_CONFIRM) {
        if (key == '+')
            field_send(&menu->field, menu->field.current, "", action);
        menu->field.kind = FIELD_NONE;
    } else if (key == PAD_ENTER) {
        finish(menu, view, action);
    } else if (key == PAD_ESC && length) {
        typed[length - 1] = '\0';
    } else if (key == PAD_ESC) {
        menu->field.kind = FIELD_NONE;
    } else if (key >= PAD_UP && key <= PAD_RIGHT) {
        step(menu, key);
    } else if ((key == '-' || key == '+') && *typed == '-') {
        memmove(typed, typed + 1, length);
    } else if (key == '-' && length <= TYPED_MOST) {
        memmove(typed + 1, typed, length + 1);
        *typed = '-';
    } else if (key != '+' && key < PAD_UP && length < TYPED_MOST) {
        text_append(typed, sizeof menu->typed, "%c", key);
    }
}
