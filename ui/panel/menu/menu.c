#include "ui/panel/menu/menu.h"

#include "ui/panel/menu/screens.h"

#include <stdarg.h>
#include <string.h>

enum { MESSAGE_MS = 4 * SECOND_MS };

static const struct screen_kind *const kinds[SCREENS] = {
    [SCREEN_HOME] = &home_screen,
    [SCREEN_PIN] = &pin_screen,
    [SCREEN_ANALOG] = &analog_screen,
    [SCREEN_ALARMS] = &alarms_screen,
    [SCREEN_MAIN] = &main_screen,
    [SCREEN_LOOPS] = &loops_screen,
    [SCREEN_LOOP] = &loop_screen,
    [SCREEN_INS] = &ins_screen,
    [SCREEN_VALVES] = &valves_screen,
    [SCREEN_SCHEDULES] = &schedules_screen,
    [SCREEN_SCHEDULE] = &schedule_screen,
    [SCREEN_PERIOD] = &period_screen,
    [SCREEN_CONSTANTS] = &constants_screen,
    [SCREEN_LOOP_KEYS] = &loop_keys_screen,
    [SCREEN_TECHNICAL] = &technical_screen,
    [SCREEN_TESTS] = &tests_screen,
    [SCREEN_INPUTS] = &inputs_screen,
    [SCREEN_OUTPUTS] = &outputs_screen,
    [SCREEN_COUNTERS] = &counters_screen,
    [SCREEN_CORRECTION] = &correction_screen,
    [SCREEN_LIMITS] = &limits_screen,
    [SCREEN_EVENTS] = &events_screen,
    [SCREEN_BACKUP] = &backup_screen,
    [SCREEN_REVISIONS] = &revisions_screen,
    [SCREEN_MODE] = &mode_screen,
    [SCREEN_INVERSION] = &inversion_screen,
    [SCREEN_SECTION_KINDS] = &section_kinds_screen,
    [SCREEN_SECTIONS] = &sections_screen,
    [SCREEN_SECTION] = &section_screen,
    [SCREEN_NEW_SECTION] = &new_section_screen,
};

static enum access access_for(enum screen_name screen)
{
    return screen >= SCREEN_LOOP_KEYS ? ACCESS_TECHNICIAN : screen >= SCREEN_MAIN ? ACCESS_OPERATOR : ACCESS_LOCKED;
}

static void push(struct menu *menu, struct menu_frame frame)
{
    if (menu->depth + 1 < MENU_DEPTH)
        menu->frames[++menu->depth] = frame;
    menu->typed[0] = '\0';
}

static void go_home(struct menu *menu)
{
    menu->depth = 0;
    menu->field.kind = FIELD_NONE;
    menu->shift = false;
}

void menu_open(struct menu *menu, const struct view *view, struct menu_frame frame, struct action *action)
{
    if (view->access >= access_for(frame.screen)) {
        push(menu, frame);
        action->kind = kinds[frame.screen]->on_entry;
        return;
    }
    menu->after_pin = frame;
    if (view->access == ACCESS_LOCKED && !*view->plant->panel.operator_pin)
        action->kind = ACTION_UNLOCK;
    else
        push(menu, (struct menu_frame){.screen = SCREEN_PIN});
}

void menu_close(struct menu *menu, struct action *action)
{
    action->kind = kinds[menu_top(menu)->screen]->on_exit;
    menu->depth -= menu->depth > 0;
}

void menu_tell(struct menu *menu, const struct view *view, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(menu->message, sizeof menu->message, format, arguments);
    va_end(arguments);
    menu->message_until_ms = view->now_ms + MESSAGE_MS;
}

int first_new_alarm(const struct view *view)
{
    for (int i = 0; i < view->alarm_count; i++)
        if (!view->alarms[i].acknowledged)
            return i;
    return -1;
}

void menu_update(struct menu *menu, const struct view *view)
{
    if (view->now_ms >= menu->message_until_ms)
        menu->message[0] = '\0';
    if (!view->plant || view->mode == MODE_FIRST_START) {
        go_home(menu);
        return;
    }
    const struct panel_settings *settings = &view->plant->panel;
    int new_alarms = 0;
    for (int i = 0; i < view->alarm_count; i++)
        new_alarms += !view->alarms[i].acknowledged;
    const bool interrupted = new_alarms > menu->new_alarms && menu_top(menu)->screen != SCREEN_PIN;
    menu->new_alarms = new_alarms;
    if (view->access == ACCESS_LOCKED && (interrupted || view->now_ms - menu->key_ms >= settings->lock_after_ms))
        go_home(menu);
    for (int depth = 1; depth <= menu->depth; depth++)
        if (view->access < access_for(menu->frames[depth].screen))
            go_home(menu);
    if (!menu->page_ms || menu->depth)
        menu->page_ms = view->now_ms;
    if (view->now_ms - menu->page_ms >= settings->page_time_ms) {
        menu->page_ms = view->now_ms;
        menu->frames[0].cursor =
            (menu->frames[0].cursor + 1) % (1 + view->plant->loops.viewed.count + settings->page_count);
    }
}

void menu_press(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const struct screen_kind *kind = kinds[menu_top(menu)->screen];
    const bool told = menu->message[0];
    *action = (struct action){0};
    menu->key_ms = view->now_ms;
    menu->message[0] = '\0';
    if (!told)
        menu->calibration_key = 0;
    if (!view->plant || (told && (key == PAD_ESC || key == PAD_ENTER)))
        return;
    if (view->mode == MODE_FIRST_START)
        action->kind = key == PAD_ENTER ? ACTION_FIRST_START : ACTION_NONE;
    else if (key != PAD_SHIFT && menu->field.kind != FIELD_NONE)
        editor_press(menu, view, key, action);
    else if (key != PAD_SHIFT && kind->list)
        list_press(menu, view, kind, key, action);
    else if (key != PAD_SHIFT)
        kind->press(menu, view, key, action);
    if (action->kind == ACTION_DRAFT_KEY) {
        section_draft_take(menu, view, action->key, action->text);
        action->kind = ACTION_NONE;
    }
    menu->shift = key == PAD_SHIFT && !menu->shift;
}

static void after_unlock(struct menu *menu, const struct view *view, const char *refusal)
{
    menu->typed[0] = '\0';
    if (refusal) {
        menu_tell(menu, view, SAY("Wrong PIN.\nWait %d s."), view->pin_wait_s);
    } else if (view->access < access_for(menu->after_pin.screen)) {
        menu_tell(menu, view, SAY("This needs the technician's PIN."));
    } else {
        menu->depth -= menu_top(menu)->screen == SCREEN_PIN;
        push(menu, menu->after_pin);
    }
}

void menu_answered(struct menu *menu, const struct view *view, const struct action *action, const char *refusal)
{
    /* The section and key are on the screen already, and there is little room. */
    const bool placed = refusal && *refusal == '[' && strstr(refusal, ": ") && action->kind != ACTION_ADD_SECTION;
    const char *cause = placed ? strstr(refusal, ": ") + 2 : refusal;
    if (!view->plant)
        return;
    if (action->kind == ACTION_UNLOCK)
        after_unlock(menu, view, refusal);
    else if (refusal)
        menu_tell(menu, view, SAY("Refused: %s"),
                  sentence_translate(menu->language, &view->plant->dictionary, "cause", cause).text);
    else if (action->kind == ACTION_LOCK)
        menu_tell(menu, view, SAY("Saved and locked.\n\npromos %s\nRevision %d"), PROMOS_VERSION, (int)view->revision);
    else if (action->kind == ACTION_BACKUP || action->kind == ACTION_RESTORE || action->kind == ACTION_FIRST_START)
        menu_tell(menu, view, SAY("Done. Both copies hold revision %d."), (int)view->revision);
    else if (action->kind == ACTION_ADD_SECTION)
        menu_tell(menu, view, SAY("Created %s."), action->section);
    else if (action->kind == ACTION_REMOVE_SECTION)
        menu_tell(menu, view, SAY("Removed %s."), action->section);
    if (!refusal && action->kind == ACTION_ADD_SECTION && menu_top(menu)->screen == SCREEN_NEW_SECTION)
        menu->depth--;
    if (!refusal && action->kind == ACTION_REMOVE_SECTION && menu_top(menu)->screen == SCREEN_SECTION)
        menu->depth--;
    if (action->kind == ACTION_RESTORE && menu_top(menu)->screen == SCREEN_REVISIONS)
        menu->depth--;
    menu_update(menu, view);
}

/* It blinks where two kinds share it, and only one of them is switched on. */
static enum light light_of(const struct view *view, enum loop_lamp lamp)
{
    const struct loops_settings *loops = &view->plant->loops;
    bool on = false, off = false, runs = false;
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++) {
        if (loop->kind->lamp != lamp)
            continue;
        const bool all_on = !loop->all_on || is_on(view->value[loop->all_on]);
        on |= all_on;
        off |= !all_on;
        runs |= all_on && (!loop->on || is_on(view->value[loop->on]));
    }
    if (on && off)
        return LIGHT_BLINKING;
    return runs ? LIGHT_ON : LIGHT_OFF;
}

static void light_lamps(const struct view *view, struct display *display)
{
    static const enum lamp by_flag[] = {LAMP_HOT_WATER, LAMP_HEATING, LAMP_ERROR, LAMP_RUN};
    enum light *lamps = display->lamps;
    lamps[LAMP_RUN] = view->mode == MODE_RUN ? LIGHT_ON : view->mode == MODE_BLOCKED ? LIGHT_BLINKING : LIGHT_OFF;
    lamps[LAMP_ERROR] = first_new_alarm(view) >= 0 ? LIGHT_BLINKING : view->alarm_count ? LIGHT_ON : LIGHT_OFF;
    lamps[LAMP_HOT_WATER] = light_of(view, LOOP_LAMP_HOT_WATER);
    lamps[LAMP_HEATING] = light_of(view, LOOP_LAMP_HEATING);
    for (int i = 0; i < (int)COUNT(by_flag); i++) {
        if (is_on(view->value[FLAG_POINT(89 + i)]))
            lamps[by_flag[i]] = is_on(view->value[FLAG_POINT(93 + i)]) ? LIGHT_ON : LIGHT_OFF;
        else if (i < (int)COUNT(view->message_came) && view->message_came[i])
            lamps[by_flag[i]] = lamps[by_flag[i]] == LIGHT_OFF ? LIGHT_ON : LIGHT_OFF;
    }
    display->backlight = is_on(view->value[FLAG_POINT(52)]) ||
                         (first_new_alarm(view) >= 0 && !view->plant->dictionary.info[FLAG_POINT(52)].writer);
    display->beeping = is_on(view->value[FLAG_POINT(56)]) || first_new_alarm(view) >= 0;
}

bool menu_is_at_valves(const struct menu *menu)
{
    return menu_top(menu)->screen == SCREEN_VALVES;
}

void menu_render(const struct menu *menu, const struct view *view, struct display *display)
{
    const struct screen_kind *kind = kinds[menu_top(menu)->screen];
    *display = (struct display){.backlight = true, .hint = ""};
    display->lamps[LAMP_SHIFT] = menu->shift ? LIGHT_ON : LIGHT_OFF;
    display_wrap(display, 0, DISPLAY_ROWS - 1, "");
    if (!view->plant) {
        display_wrap(display, 1, 3, SAY("Controller is away.\nReconnecting..."));
        display->lamps[LAMP_ERROR] = LIGHT_ON;
        display->hint = SAY("No controller answers on this state folder. Is \"promos run\" running?");
        return;
    }
    light_lamps(view, display);
    if (menu->message[0]) {
        display_wrap(display, 0, DISPLAY_ROWS - 1, menu->message);
        display->hint = SAY("ENTER or ESC go on");
    } else if (view->mode == MODE_FIRST_START) {
        display_wrap(display, 0, 3, SAY("P R O M O S  R T\nFIRST START\nNo configuration.\nENTER: plant file"));
        display->hint = SAY("Outputs are safe. ENTER starts from the plant file.");
    } else if (menu->field.kind != FIELD_NONE) {
        editor_render(menu, display);
    } else if (kind->list) {
        list_render(menu, view, kind, display);
    } else {
        kind->render(menu, view, display);
    }
}
