/* The main menu, the loops and their settings, the INS menu, and valves by hand. */
#include "ui/panel/menu/screens.h"

static bool press_main(struct menu *menu, const struct view *view, const struct item *item, int key,
                       struct action *action)
{
    (void)menu, (void)view, (void)item;
    action->kind = key == PAD_ENTER ? ACTION_LOCK : ACTION_NONE;
    return true;
}

static void list_main(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)view;
    text_copy(list->title, sizeof list->title, SAY("MAIN MENU", "HLAVNÍ NABÍDKA"));
    list_add_screen(list, '1', SAY("Heating ÚT", "Topení ÚT"), SCREEN_LOOPS, POINT_REGTV);
    list_add_screen(list, '2', SAY("Hot water TUV", "Teplá voda TUV"), SCREEN_LOOPS, POINT_REGTUV);
    list_add_screen(list, '3', SAY("Analogue values", "Analogy"), SCREEN_ANALOG, 0);
    list_add_screen(list, '4', SAY("Reduction RED", "Redukce RED"), SCREEN_LOOPS, POINT_REGRED);
    list_add_screen(list, '6', SAY("Alarms", "Poruchy"), SCREEN_ALARMS, 0);
    list_add_screen(list, '9', SAY("Technical menu", "Technické menu"), SCREEN_TECHNICAL, 0);
    list_add_screen(list, PAD_INS, SAY("INS Valves, clock", "INS Pohony, útlumy"), SCREEN_INS, 0);
    struct item *lock = list_add(list, "%s", SAY("Save and lock", "Uložit, zamknout"));
    lock->hotkey = '-';
    lock->press = press_main;
    list->hint = SAY("1 heating   2 hot water   3 values   9 technical   INS more   - lock",
                     "1 topení   2 teplá voda   3 hodnoty   9 technik   INS další   - zamknout");
}

const struct screen_kind main_screen = {.list = list_main};

static point_id all_on_of(const struct loops_settings *loops, int index)
{
    return index < loops->heating_count ? POINT_REGTV : loops->pid[index - loops->heating_count].all_on_point;
}

static void list_loops(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loops_settings *loops = &view->plant->loops;
    const point_id all_on = (point_id)menu_top(menu)->argument;
    text_copy(list->title, sizeof list->title,
              all_on == POINT_REGTV    ? SAY("HEATING ÚT", "TOPENÍ ÚT")
              : all_on == POINT_REGTUV ? SAY("HOT WATER TUV", "TEPLÁ VODA TUV")
                                       : SAY("REDUCTION RED", "REDUKCE RED"));
    for (int i = 0; i < loops->view_count; i++) {
        if (all_on_of(loops, i) != all_on)
            continue;
        struct item *item = list_add_point(menu, view, list, loop_title(&loops->views[i]).text, loops->views[i].on);
        item->opens = true;
        item->screen = (struct menu_frame){SCREEN_LOOP, loops->views[i].slot, 0};
        item->point = loops->views[i].sensor;
    }
    if (list->count)
        list_add_point(menu, view, list, SAY("All of them", "Všechny"), all_on);
}

const struct screen_kind loops_screen = {.list = list_loops};

/* The frame holds a slot, which outlives a new configuration. Returns -1 if the loop has not. */
static int loop_index(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loops_settings *loops = &view->plant->loops;
    for (int i = 0; i < loops->view_count; i++) {
        if (loops->views[i].slot == menu_top(menu)->argument) {
            text_copy(list->title, sizeof list->title, loop_title(&loops->views[i]).text);
            return i;
        }
    }
    return -1;
}

static void list_curve(const struct menu *menu, const struct view *view, struct list *list,
                       const struct section *section)
{
    list_add_key(menu, view, list, SAY("Curve: flow", "Křivka: přívod"), section, "design_flow");
    list_add_key(menu, view, list, SAY("Curve: return", "Křivka: zpátečka"), section, "design_return");
    list_add_key(menu, view, list, SAY("Curve: outdoor", "Křivka: venku"), section, "design_outdoor");
    list_add_key(menu, view, list, SAY("Curve: exponent", "Křivka: exp."), section, "exponent");
    list_add_key(menu, view, list, SAY("Lowest flow", "Přívod min."), section, "min");
    list_add_key(menu, view, list, SAY("Highest flow", "Přívod max."), section, "max");
    list_add_key(menu, view, list, SAY("Heating limit", "Mez topení"), section, "heating_limit");
}

static void list_loop(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct loops_settings *loops = &view->plant->loops;
    const int index = loop_index(menu, view, list);
    if (index < 0)
        return;
    const struct loop_view *loop = &loops->views[index];
    const struct heating_settings *heating = index < loops->heating_count ? &loops->heating[index] : NULL;
    const point_id setback = heating ? heating->setback : loops->pid[index - loops->heating_count].setback;
    list_add_point(menu, view, list, heating ? SAY("Room", "Místnost") : SAY("Setpoint", "Žádaná"),
                   heating ? point_at(POINT_UT_ROOM, heating->index) : loop->setpoint);
    list_add_point(menu, view, list, SAY("Loop", "Smyčka"), loop->on);
    if (calendar_schedule(&view->plant->calendar, setback)) {
        list_add_key(menu, view, list, SAY("Setback", "Útlum"),
                     document_section(&view->plant->document, point_name(setback).text), "value");
        list_add_screen(list, 0, SAY("Setback times...", "Časy útlumu..."), SCREEN_SCHEDULE, setback);
    }
    if (heating)
        list_curve(menu, view, list, loop->section);
    list_add_screen(list, 0, SAY("Configuration...", "Konfigurace..."), SCREEN_LOOP_KEYS, loop->slot);
    for (int i = 0; i < list->count; i++)
        list->items[i].point = loop->sensor;
}

const struct screen_kind loop_screen = {.list = list_loop};

/* Every key that the loop's section can have, by its name in the plant file. */
static void list_loop_keys(const struct menu *menu, const struct view *view, struct list *list)
{
    const int index = loop_index(menu, view, list);
    const struct section *section = index < 0 ? NULL : view->plant->loops.views[index].section;
    for (size_t i = 0; section && i < TABLES_PER_SECTION && section->tables[i]; i++)
        for (const struct setting *setting = section->tables[i]; setting->key; setting++)
            list_add_key(menu, view, list, setting->key, section, setting->key);
}

const struct screen_kind loop_keys_screen = {.list = list_loop_keys};

static void list_ins(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)view;
    text_copy(list->title, sizeof list->title, "INS MENU");
    list_add_screen(list, '0', SAY("Valves by hand", "Pohony ručně"), SCREEN_VALVES, 0);
    list_add_screen(list, '1', SAY("Setback clock", "Spínací hodiny"), SCREEN_SCHEDULES, 0);
    list_add_screen(list, '2', SAY("Constants", "Konstanty"), SCREEN_CONSTANTS, 0);
}

const struct screen_kind ins_screen = {.list = list_ins};

static void list_constants(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct dictionary *dictionary = &view->plant->dictionary;
    text_copy(list->title, sizeof list->title, SAY("CONSTANTS", "KONSTANTY"));
    for (point_id point = POINT_K; point < POINT_K + CONSTANTS; point++)
        if (dictionary->info[point].line)
            list_add_point(menu, view, list,
                           *dictionary->info[point].text ? dictionary->info[point].text
                                                         : dictionary_name(dictionary, point).text,
                           point);
}

const struct screen_kind constants_screen = {.list = list_constants};

static const struct loop_view *chosen_valve(const struct menu *menu, const struct view *view)
{
    const struct loops_settings *loops = &view->plant->loops;
    return loops->view_count ? &loops->views[menu_top(menu)->cursor % loops->view_count] : NULL;
}

static void render_valves(const struct menu *menu, const struct view *view, struct display *display)
{
    const struct loop_view *loop = chosen_valve(menu, view);
    display_row(display, 0, SAY("VALVES BY HAND", "POHONY RUČNĚ"), "←→");
    display->hint = SAY("←→ loop   + open   - close   0 stop   ESC back to automatic",
                        "←→ smyčka   + otevírat   - zavírat   0 stop   ESC zpět na automat");
    if (!loop)
        return;
    const point_id *valve = loop->servo->valve;
    struct label state;
    const double position = view->value[loop->valve];
    if (!valve[1])
        text_format(state.text, sizeof state.text, "%s%.0f %%", is_bad(position) ? "? →" : "", view->value[valve[0]]);
    else
        text_format(state.text, sizeof state.text, "%s%s %s", is_bad(position) ? "" : "~", position_text(position).text,
                    is_on(view->value[valve[0]])   ? SAY("OPEN", "OTV.")
                    : is_on(view->value[valve[1]]) ? SAY("CLOSE", "ZAV.")
                                                   : "STOP");
    display->shown = loop->sensor;
    display_row(display, 1, loop_title(loop).text, "");
    display_row(display, 2, SAY("Measured", "Měřeno"), display_number(view->value[loop->sensor]).text);
    display_row(display, 3,
                view->loop_mode[loop - view->plant->loops.views] == SERVO_INTERLOCKED ? SAY("Interlock", "Blokace")
                : view->by_hand[valve[0]] || view->by_hand[valve[1]]                  ? SAY("By hand", "Ručně")
                                                                                      : "Auto",
                state.text);
}

static void press_valves(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const struct loop_view *loop = chosen_valve(menu, view);
    if (key == PAD_ESC)
        menu_close(menu, action);
    if (!loop ||
        step_cursor(&menu->frames[menu->depth].cursor, view->plant->loops.view_count,
                    key == PAD_RIGHT  ? PAD_DOWN
                    : key == PAD_LEFT ? PAD_UP
                                      : key) ||
        (key != '+' && key != '-' && key != '0'))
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
