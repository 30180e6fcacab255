#include "ui/panel/menu/screens.h"

#include "regulator/plant/ranges.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { VISIBLE_ITEMS = DISPLAY_ROWS - 1, LONG_STEP = 8 };

bool step_cursor(int *cursor, int count, int key)
{
    if (key < PAD_UP || key > PAD_RIGHT)
        return false;
    if (count && key <= PAD_DOWN)
        *cursor = (*cursor + (key == PAD_DOWN ? 1 : count - 1)) % count;
    else if (count)
        *cursor = (int)clamp(*cursor + (key == PAD_RIGHT ? LONG_STEP : -LONG_STEP), 0, count - 1);
    return true;
}

struct item *list_add(struct list *list, const char *format, ...)
{
    struct item *item = &list->items[list->count < ITEMS_MOST ? list->count++ : ITEMS_MOST - 1];
    *item = (struct item){0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item->label, sizeof item->label, format, arguments);
    va_end(arguments);
    text_copy(item->field.label, sizeof item->field.label, item->label);
    return item;
}

struct item *list_add_screen(struct list *list, int hotkey, const char *label, enum screen_name screen, int argument)
{
    struct item *item = list_add(list, "%s", label);
    item->hotkey = hotkey;
    item->opens = true;
    item->screen = (struct menu_frame){screen, argument, 0};
    return item;
}

struct item *list_add_switch(const struct menu *menu, struct list *list, const char *label, bool on)
{
    struct item *item = list_add(list, "%s", label);
    item->switches = true;
    item->field.current = on;
    text_copy(item->value, sizeof item->value, on ? SAY("ON") : SAY("OFF"));
    return item;
}

void field_take_range(struct entry_field *field, const struct view *view, point_id point)
{
    const struct entry_range range = entry_range(view->plant, point);
    field->low = range.low;
    field->high = range.high;
}

struct item *list_add_point(const struct menu *menu, const struct view *view, struct list *list, const char *label,
                            point_id point)
{
    const struct point_info *info = &view->plant->dictionary.info[point];
    const bool binary = point_has(point, TRAIT_BINARY);
    struct item *item =
        binary ? list_add_switch(menu, list, label, is_on(view->value[point])) : list_add(list, "%s", label);
    struct entry_field *field = &item->field;
    field->action = ACTION_SET;
    field->point = point;
    if (!binary) {
        text_copy(item->value, sizeof item->value, number_rounded(view->value[point], 3).text);
        text_copy(field->unit, sizeof field->unit, info->unit);
        field->kind = FIELD_NUMBER;
        field->current = view->value[point];
        field_take_range(field, view, point);
    }
    return item;
}

/* NULL for a valve. */
static const char *usual_family(const struct setting *setting)
{
    if (setting->use == USE_DRIVE)
        return NULL;
    if (setting->use == USE_DRIVE_RELAY || setting->use == USE_DRIVE_PUMP)
        return "o";
    if (setting->use == USE_READ_NUMBER)
        return "AD";
    if (text_is(setting->key, "setback"))
        return "U";
    return setting->required ? "i" : "L";
}

static void describe_points(const struct view *view, struct item *item, const struct setting *setting, const char *text)
{
    char words[200], *rest = words;
    text_copy(words, sizeof words, text);
    item->value[0] = '\0';
    for (const char *word; (word = text_word(&rest));)
        text_append(item->value, sizeof item->value, "%s%s", *item->value ? " " : "",
                    point_name(dictionary_find(&view->plant->dictionary, word, NULL)).text);
    item->field.kind = FIELD_POINTS;
    item->field.may_be_off = !setting->required;
    item->field.family = usual_family(setting);
}

/* A choice is typed as its number, from 0. */
static void describe_choice(struct entry_field *field, const struct setting *setting, const char *text)
{
    int count = 0;
    while (setting->choices[count])
        count++;
    field->kind = FIELD_CHOICE;
    field->current = fmax(0, settings_choose(text, setting->choices, &(struct error){""}));
    field->low = 0;
    field->high = count - 1;
    field->whole = true;
}

/* Long times are typed in minutes, and short ones in seconds. */
static void describe_duration(struct entry_field *field, const struct setting *setting, const char *text)
{
    int64_t ms = 0, usual_ms = 0;
    duration_parse(text, &ms);
    duration_parse(setting->fallback ? setting->fallback : "0", &usual_ms);
    const double unit_ms = usual_ms >= 5 * (int64_t)MINUTE_MS ? MINUTE_MS : SECOND_MS;
    text_copy(field->unit, sizeof field->unit, unit_ms == MINUTE_MS ? "min" : "s");
    field->kind = FIELD_DURATION;
    field->current = (double)ms / unit_ms;
    field->low /= unit_ms;
    field->high /= unit_ms;
}

struct item *list_add_key(const struct menu *menu, const struct view *view, struct list *list, const char *label,
                          const struct section *section, const char *key)
{
    const struct setting *setting = settings_find(section, key);
    const bool names_loops = setting && setting->type == SETTING_CUSTOM && setting->choices;
    if (!setting || setting->type == SETTING_TEXT || (setting->type >= SETTING_SET && !names_loops))
        return NULL;
    const struct entry *entry = section_entry(section, key);
    const char *text = entry ? entry->value : setting->fallback ? setting->fallback : "";
    double value = BAD;
    value_parse(text, &value);
    struct item *item =
        setting->type == SETTING_FLAG ? list_add_switch(menu, list, label, is_on(value)) : list_add(list, "%s", label);
    struct entry_field *field = &item->field;
    field->action = ACTION_SET_KEY;
    text_copy(field->section, sizeof field->section, section->title);
    text_copy(field->key, sizeof field->key, key);
    if (item->switches)
        return item;
    text_copy(item->value, sizeof item->value, text_is(text, "off") ? SAY("OFF") : text);
    text_copy(field->unit, sizeof field->unit, setting->unit ? setting->unit : "");
    field->kind = FIELD_NUMBER;
    field->current = text_is(text, "off") ? BAD : value;
    field->low = setting->low == setting->high ? -1e15 : setting->low;
    field->high = setting->low == setting->high ? 1e15 : setting->high;
    const point_id own = point_by_name(section->title), setting_point = point_by_key(section->title, key);
    if (setting_point)
        field_take_range(field, view, setting_point);
    else if (point_in(own, POINT_U, SCHEDULES))
        field_take_range(field, view, own);
    field->whole = setting->type == SETTING_INTEGER;
    field->may_be_off = setting->may_be_off;
    field->setting = setting;
    if (setting->type == SETTING_NUMBERS && setting->size > sizeof(double))
        field->kind = FIELD_NUMBERS;
    if (names_loops)
        field->kind = FIELD_LOOPS;
    if (setting->type == SETTING_CHOICE)
        describe_choice(field, setting, text);
    if (setting->type == SETTING_DURATION)
        describe_duration(field, setting, text);
    if (setting->type == SETTING_POINTS)
        describe_points(view, item, setting, text);
    return item;
}

static struct list *build(const struct menu *menu, const struct view *view, const struct screen_kind *kind, int *cursor)
{
    struct list *list = allocate(1, sizeof *list);
    kind->list(menu, view, list);
    /* A new configuration may have made it shorter. */
    *cursor = menu_top(menu)->cursor < list->count ? menu_top(menu)->cursor : 0;
    return list;
}

static const char *usual_hint(const struct menu *menu, const struct item *item)
{
    if (item->switches && item->opens)
        return SAY("↑↓ choose   + on   - off   ENTER open   ESC back");
    if (item->switches)
        return SAY("↑↓ choose   + on   - off   ESC back");
    if (item->field.may_be_off)
        return SAY("↑↓ choose   ENTER change   - off   ESC back");
    if (item->hotkey)
        return SAY("a digit, or ↑↓ and ENTER   ESC back");
    if (item->opens || item->press || item->field.kind != FIELD_NONE)
        return SAY("↑↓ choose   ←→ by 8   ENTER change   ESC back");
    return SAY("↑↓ next   ←→ by 8   ESC back");
}

void list_render(const struct menu *menu, const struct view *view, const struct screen_kind *kind,
                 struct display *display)
{
    int cursor;
    struct list *list = build(menu, view, kind, &cursor);
    const struct item *chosen = &list->items[cursor];
    const int first = cursor / VISIBLE_ITEMS * VISIBLE_ITEMS;
    const struct label name = dictionary_title(&view->plant->dictionary, chosen->point);
    display_row(display, 0, chosen->point && !*list->title ? name.text : list->title,
                first + VISIBLE_ITEMS < list->count ? "↓"
                : first                             ? "↑"
                                                    : "");
    for (int i = first; i < list->count && i < first + VISIBLE_ITEMS; i++) {
        const struct item *item = &list->items[i];
        char left[100];
        text_format(left, sizeof left, "%c", i == cursor ? '>' : ' ');
        if (item->hotkey > 0 && item->hotkey < PAD_UP)
            text_append(left, sizeof left, "%c ", item->hotkey);
        text_append(left, sizeof left, "%s", item->label);
        display_row(display, 1 + i - first, left, item->value);
    }
    if (!list->count)
        display_wrap(display, 1, 3, SAY("The plant file has none."));
    display->shown = chosen->point;
    display->hint = list->hint ? list->hint : usual_hint(menu, chosen);
    free(list);
}

static void press_item(struct menu *menu, const struct view *view, const struct item *item, int key,
                       struct action *action)
{
    const struct entry_field *field = &item->field;
    if (item->press && item->press(menu, view, item, key, action))
        return;
    if (key == PAD_ENTER && item->opens) {
        menu_open(menu, view, item->screen, action);
    } else if (item->switches && (key == '+' || key == '-' || key == PAD_ENTER)) {
        const bool on = key == PAD_ENTER ? field->current == 0 : key == '+';
        field_send(field, on, on ? "yes" : "no", action);
    } else if (key == '-' && field->may_be_off) {
        field_send(field, BAD, field->kind == FIELD_POINTS ? "" : "off", action);
    } else if (field->kind != FIELD_NONE &&
               (key == PAD_ENTER || (key >= '0' && key <= '9' && !item->hotkey && field->kind != FIELD_CONFIRM))) {
        menu->field = *field;
        menu->typed[0] = '\0';
        if (key != PAD_ENTER)
            editor_press(menu, view, key, action);
    }
}

void list_press(struct menu *menu, const struct view *view, const struct screen_kind *kind, int key,
                struct action *action)
{
    int *cursor = &menu->frames[menu->depth].cursor;
    struct list *list = build(menu, view, kind, cursor);
    for (int i = 0; i < list->count; i++) {
        if (list->items[i].hotkey == key) {
            *cursor = i;
            key = PAD_ENTER;
            break;
        }
    }
    if (key == PAD_ESC)
        menu_close(menu, action);
    else if (!step_cursor(cursor, list->count, key) && list->count)
        press_item(menu, view, &list->items[*cursor], key, action);
    free(list);
}
