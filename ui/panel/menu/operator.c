/* The main menu, the loops and their settings, the INS menu, and valves by hand. */
#include "loops/servo/valveless.h"
#include "ui/panel/menu/screens.h"

static bool press_main(struct menu *menu, const struct view *view, const struct item *item, int key,
                       struct action *action)
{
    (void)menu, (void)view, (void)item;
    action->kind = key == PAD_ENTER ? ACTION_LOCK : ACTION_NONE;
    return true;
}

/* Adds the kinds whose digit is in that range. One with no digit is listed only where the plant has such a loop. */
static void list_kinds(const struct menu *menu, const struct view *view, struct list *list, char first, char last)
{
    for (char key = first; key <= last; key++) {
        for (int i = 0; loop_kinds[i]; i++) {
            const struct loop_kind *kind = loop_kinds[i];
            if (kind->view && kind->menu_key == key && (key || loops_first_of(&view->plant->loops, kind)))
                list_add_screen(list, key, SAY(kind->title), SCREEN_LOOPS, i);
        }
    }
}

static void list_main(const struct menu *menu, const struct view *view, struct list *list)
{
    text_copy(list->title, sizeof list->title, SAY("MAIN MENU"));
    list_kinds(menu, view, list, '1', '2');
    list_add_screen(list, '3', SAY("Analogue values"), SCREEN_ANALOG, 0);
    list_kinds(menu, view, list, '4', '5');
    list_add_screen(list, '6', SAY("Alarms"), SCREEN_ALARMS, 0);
    list_kinds(menu, view, list, '7', '8');
    list_kinds(menu, view, list, 0, 0);
    list_add_screen(list, '9', SAY("Technical menu"), SCREEN_TECHNICAL, 0);
    list_add_screen(list, PAD_INS, SAY("INS Valves, clock"), SCREEN_INS, 0);
    struct item *lock = list_add(list, "%s", SAY("Save and lock"));
    lock->hotkey = '-';
    lock->press = press_main;
    list->hint = SAY("1 heating   2 hot water   3 values   9 technical   INS more   - lock");
}

const struct screen_kind main_screen = {.list = list_main};

static void list_loops(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loop_list *loops = &view->plant->loops.viewed;
    const struct loop_kind *kind = loop_kinds[menu_top(menu)->argument];
    point_id all_on = POINT_NONE;
    text_copy(list->title, sizeof list->title, SAY(kind->heading ? kind->heading : kind->title));
    for (int i = 0; i < loops->count; i++) {
        const struct loop *loop = loops->item[i];
        if (loop->kind != kind)
            continue;
        struct item *item = loop->on ? list_add_point(menu, view, list, loop_title(loop).text, loop->on)
                                     : list_add(list, "%s", loop_title(loop).text);
        item->opens = true;
        item->screen = (struct menu_frame){SCREEN_LOOP, loop->id, 0};
        item->point = loop->sensor;
        all_on = loop->all_on;
    }
    if (all_on)
        list_add_point(menu, view, list, SAY("All of them"), all_on);
}

const struct screen_kind loops_screen = {.list = list_loops};

/* The frame holds the loop's id, which outlives a new configuration. Returns NULL if the loop has not. */
static const struct loop *chosen_loop(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loop *loop = loops_find(&view->plant->loops, menu_top(menu)->argument);
    if (loop)
        text_copy(list->title, sizeof list->title, loop_title(loop).text);
    return loop;
}

/* The operator's keys under their titles, or every key by its name in the plant file. */
static void list_keys(const struct menu *menu, const struct view *view, struct list *list,
                      const struct section *section, enum changed_by person)
{
    for (size_t i = 0; i < TABLES_PER_SECTION && section->tables[i]; i++) {
        for (const struct setting *setting = section->tables[i]; setting->key; setting++) {
            if (person == BY_TECHNICIAN)
                list_add_key(menu, view, list, setting->key, section, setting->key);
            else if (setting->changed_by == BY_OPERATOR)
                list_add_key(menu, view, list, SAY(setting->title), section, setting->key);
        }
    }
}

static void list_loop(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loop *loop = chosen_loop(menu, view, list);
    if (!loop)
        return;
    if (loop->setpoint)
        list_add_point(menu, view, list, SAY(loop->kind->setpoint_title), loop->setpoint);
    if (loop->on)
        list_add_point(menu, view, list, SAY("Loop"), loop->on);
    if (calendar_schedule(&view->plant->calendar, loop->setback)) {
        list_add_key(menu, view, list, SAY("Setback"),
                     document_section(&view->plant->document, point_name(loop->setback).text), "value");
        list_add_screen(list, 0, SAY("Setback times..."), SCREEN_SCHEDULE, loop->setback);
    }
    list_keys(menu, view, list, loop->section, BY_OPERATOR);
    list_add_screen(list, 0, SAY("Configuration..."), SCREEN_LOOP_KEYS, loop->id);
    for (int i = 0; i < list->count; i++)
        list->items[i].point = loop->sensor;
}

const struct screen_kind loop_screen = {.list = list_loop};

static void list_loop_keys(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loop *loop = chosen_loop(menu, view, list);
    if (loop)
        list_keys(menu, view, list, loop->section, BY_TECHNICIAN);
}

const struct screen_kind loop_keys_screen = {.list = list_loop_keys};

static void list_ins(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)view;
    text_copy(list->title, sizeof list->title, "INS MENU");
    list_add_screen(list, '0', SAY("Valves by hand"), SCREEN_VALVES, 0);
    list_add_screen(list, '1', SAY("Setback clock"), SCREEN_SCHEDULES, 0);
    list_add_screen(list, '2', SAY("Constants"), SCREEN_CONSTANTS, 0);
}

const struct screen_kind ins_screen = {.list = list_ins};

static void list_constants(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct dictionary *dictionary = &view->plant->dictionary;
    text_copy(list->title, sizeof list->title, SAY("CONSTANTS"));
    for (point_id point = POINT_K; point < POINT_K + CONSTANTS; point++)
        if (dictionary->info[point].line)
            list_add_point(menu, view, list,
                           *dictionary->info[point].text ? dictionary->info[point].text
                                                         : dictionary_name(dictionary, point).text,
                           point);
}

const struct screen_kind constants_screen = {.list = list_constants};

static const struct loop *chosen_valve(const struct menu *menu, const struct view *view)
{
    const struct loop_list *valves = &view->plant->loops.valves;
    return valves->count ? valves->item[menu_top(menu)->cursor % valves->count] : NULL;
}

static void render_valves(const struct menu *menu, const struct view *view, struct display *display)
{
    const struct loop *loop = chosen_valve(menu, view);
    display_row(display, 0, SAY("VALVES BY HAND"), "←→");
    display->hint = SAY("←→ loop   + open   - close   0 stop   ESC back to automatic");
    if (!loop)
        return;
    const point_id *valve = loop->servo->valve;
    struct label state;
    const double position = view->value[loop->result];
    if (servo_is_valveless(loop->servo))
        text_copy(state.text, sizeof state.text, "-");
    else if (!valve[1])
        text_format(state.text, sizeof state.text, "%s%.0f %%", is_bad(position) ? "? →" : "", view->value[valve[0]]);
    else
        text_format(state.text, sizeof state.text, "%s%s %s", is_bad(position) ? "" : "~", position_text(position).text,
                    is_on(view->value[valve[0]])   ? SAY("OPEN")
                    : is_on(view->value[valve[1]]) ? SAY("CLOSE")
                                                   : "STOP");
    display->shown = loop->sensor;
    display_row(display, 1, loop_title(loop).text, "");
    display_row(display, 2, SAY("Measured"), display_number(view->value[loop->sensor]).text);
    display_row(display, 3,
                loop_is_in(view, loop, SERVO_INTERLOCKED)            ? SAY("Interlock")
                : view->by_hand[valve[0]] || view->by_hand[valve[1]] ? SAY("By hand")
                                                                     : "Auto",
                state.text);
}

static void press_valves(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const struct loop *loop = chosen_valve(menu, view);
    if (key == PAD_ESC)
        menu_close(menu, action);
    if (!loop ||
        step_cursor(&menu->frames[menu->depth].cursor, view->plant->loops.valves.count,
                    key == PAD_RIGHT  ? PAD_DOWN
                    : key == PAD_LEFT ? PAD_UP
                                      : key) ||
        (key != '+' && key != '-' && key != '0') || servo_is_valveless(loop->servo))
        return;
    const point_id *valve = loop->servo->valve;
    action->kind = ACTION_HAND;
    action->point = valve[valve[1] && key == '-'];
    /* An analogue valve steps from its command, which is known even while its position is not. */
    const struct point_info *info = &view->plant->dictionary.info[valve[0]];
    if (valve[1])
        action->value = key != '0';
    else if (key == '0')
        action->value = info->low;
    else
        action->value = clamp(round(view->value[valve[0]]) + (key == '+' ? 10 : -10), info->low, info->high);
}

const struct screen_kind valves_screen = {.render = render_valves, .press = press_valves, .on_exit = ACTION_RELEASE};
