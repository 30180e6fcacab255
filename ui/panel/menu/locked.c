/* What anyone may see: the cycle of pages, the analogue values, the alarms, and the way in. */
#include "loops/activity.h"
#include "loops/servo/valveless.h"
#include "ui/panel/menu/screens.h"

#include <string.h>

static void value_row(struct display *display, int row, const char *label, double value, const char *unit)
{
    char right[64];
    text_format(right, sizeof right, "%s%s", display_number(value).text, unit);
    display_row(display, row, label, right);
}

static point_id outdoor_sensor(const struct plant *plant)
{
    for (int i = 0; i < plant->loops.count; i++)
        if (plant->loops.all[i].outdoor)
            return plant->loops.all[i].outdoor;
    return POINT_NONE;
}

static void render_station(const struct menu *menu, const struct view *view, struct display *display)
{
    const struct plant *plant = view->plant;
    char line[64];
    display_row(display, 1, plant->station.name, "");
    if (outdoor_sensor(plant)) {
        display->shown = outdoor_sensor(plant);
        value_row(display, 2, SAY("Outdoor"), view->value[display->shown], "°C");
    }
    if (view->mode != MODE_RUN)
        text_copy(line, sizeof line, view->mode == MODE_HALT ? "HALT" : SAY("Outputs blocked"));
    else if (view->alarm_count)
        text_format(line, sizeof line, SAY("Alarms: %d"), view->alarm_count);
    else
        text_copy(line, sizeof line, is_on(view->value[FLAG_POINT(55)]) ? SAY("Manual control") : SAY("No alarms"));
    display_row(display, 3, line, "");
}

struct label position_text(double percent)
{
    struct label text = {"?"};
    if (!is_bad(percent))
        text_format(text.text, sizeof text.text, "%.0f%%", percent);
    return text;
}

static const char *state_text(const struct menu *menu, const struct view *view, const struct loop *loop)
{
    static const char *const modes[] = {
        [SERVO_STARTING] = "",
        [SERVO_OFF] = TRANSLATABLE("Off"),
        [SERVO_CONTROL] = TRANSLATABLE("Running"),
        [SERVO_SENSOR_LOST] = TRANSLATABLE("Sensor lost"),
        [SERVO_BY_HAND] = TRANSLATABLE("By hand"),
        [SERVO_INTERLOCKED] = TRANSLATABLE("Interlock"),
        [SERVO_OUTPUT_LOST] = TRANSLATABLE("Output lost"),
    };
    const double activity = view->value[loop->activity];
    if (activity != ACTIVITY_SETBACK && *activity_name(activity))
        return translate_in(menu->language, "state", activity_name(activity));
    if (loop_is_in(view, loop, SERVO_CONTROL) && is_on(view->value[loop->setback]))
        return SAY("Setback");
    for (size_t mode = 0; mode < COUNT(modes); mode++)
        if (loop_is_in(view, loop, (enum servo_mode)mode))
            return SAY(modes[mode]);
    return translate_in(menu->language, "state", view->loops[loop->id].state);
}

/* What stands beside a loop's state, in as many columns as that leaves. */
static struct label output_text(const struct menu *menu, const struct view *view, const struct loop *loop, int columns)
{
    const bool has_valve = loop->servo && !servo_is_valveless(loop->servo);
    const point_id pump = loop->servo && loop->servo->pump ? loop->servo->pump : loop->pump;
    struct label text = {""};
    if (has_valve) {
        const struct label position = position_text(view->value[loop->result]);
        const bool crowded = loop_is_in(view, loop, SERVO_SENSOR_LOST) || loop_is_in(view, loop, SERVO_INTERLOCKED) ||
                             loop_is_in(view, loop, SERVO_OUTPUT_LOST);
        text_format(text.text, sizeof text.text, "%s%s", SAY("valve "), position.text);
        return crowded || text_width(text.text) > columns ? position : text;
    }
    if (loop->power)
        return position_text(view->value[loop->power]);
    if (pump && !loop_is_in(view, loop, SERVO_OUTPUT_LOST))
        text_copy(text.text, sizeof text.text, is_on(view->value[pump]) ? SAY("pump on") : SAY("pump off"));
    return text_width(text.text) > columns ? (struct label){""} : text;
}

static const char *measured_unit(const struct view *view, const struct loop *loop)
{
    const struct point_info *info = view->plant->dictionary.info;
    if (loop->target)
        return info[loop->target].unit;
    return info[loop->sensor ? loop->sensor : loop->result].unit;
}

static void render_loop(const struct menu *menu, const struct view *view, const struct loop *loop,
                        struct display *display)
{
    const struct view_loop *shown = &view->loops[loop->id];
    const char *state = state_text(menu, view, loop);
    char left[64] = "", right[64] = "";
    display->shown = loop->sensor;
    display_row(display, 1, loop_title(loop).text, "");
    if (loop->sensor || loop->target || !is_bad(shown->measured))
        text_format(left, sizeof left, "%s%s",
                    display_number(loop->sensor ? view->value[loop->sensor] : shown->measured).text,
                    measured_unit(view, loop));
    /* A source at rest aims for 0, and a counter for nothing. */
    if (loop->servo || shown->wanted > 0)
        text_format(right, sizeof right, SAY("want %s"), display_number(shown->wanted).text);
    display_row(display, 2, left, right);
    display_row(display, 3, state, output_text(menu, view, loop, DISPLAY_COLUMNS - 1 - text_width(state)).text);
}

static void render_custom(const struct view *view, const struct page *page, struct display *display)
{
    const char *const lines[] = {page->line1, page->line2, page->line3, page->line4};
    for (int row = 0; row < DISPLAY_ROWS; row++) {
        char shown[200];
        struct error error;
        /* An empty first line leaves the clock. */
        if (page_line(lines[row], &view->plant->dictionary, view->value, shown, sizeof shown, &error) &&
            (row || *shown))
            display_row(display, row, shown, "");
    }
}

static void render_alarm(const struct menu *menu, const struct view *view, int index, struct display *display)
{
    const struct view_alarm *alarm = &view->alarms[index];
    char left[80], right[32];
    text_format(left, sizeof left, SAY("ALARM %s"), alarm->name);
    text_format(right, sizeof right, "%d/%d", index + 1, view->alarm_count);
    display_row(display, 0, left, right);
    display_wrap(display, 1, 2,
                 sentence_translate_alarm(menu->language, &view->plant->dictionary, alarm->name, alarm->text).text);
    display_row(display, 3, alarm->acknowledged ? SAY("Acknowledged") : SAY("ENTER: acknowledge"), "");
    display->shown = point_by_name(alarm->name);
    display->hint = SAY("ENTER acknowledge   ↑↓ other alarms   3 values");
}

static void acknowledge(const struct view *view, int index, struct action *action)
{
    action->kind = ACTION_ACK;
    text_copy(action->text, sizeof action->text, view->alarms[index].name);
}

static int page_count(const struct view *view)
{
    return 1 + view->plant->loops.viewed.count + view->plant->panel.page_count;
}

static void render_home(const struct menu *menu, const struct view *view, struct display *display)
{
    const int page = menu->frames[0].cursor % page_count(view), loops = view->plant->loops.viewed.count;
    if (first_new_alarm(view) >= 0) {
        render_alarm(menu, view, first_new_alarm(view), display);
        return;
    }
    display_clock(menu, view, display);
    if (page == 0)
        render_station(menu, view, display);
    else if (page <= loops)
        render_loop(menu, view, view->plant->loops.viewed.item[page - 1], display);
    else
        render_custom(view, &view->plant->panel.pages[page - loops - 1], display);
    display->hint = view->access == ACCESS_LOCKED ? SAY("Locked.   ENTER unlock   3 values   6 alarms   ↑↓ pages")
                                                  : SAY("ENTER menu   - lock   3 values   6 alarms   ↑↓ pages");
}

static void press_home(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const int alarm = first_new_alarm(view);
    const bool stepping = key == PAD_UP || key == PAD_DOWN;
    if (key == PAD_ENTER && alarm >= 0)
        acknowledge(view, alarm, action);
    else if (key == '6' || (stepping && alarm >= 0))
        menu_open(menu, view, (struct menu_frame){.screen = SCREEN_ALARMS}, action);
    else if (key == '3' || key == PAD_ENTER || key == PAD_INS)
        menu_open(menu, view,
                  (struct menu_frame){.screen = key == '3'       ? SCREEN_ANALOG
                                                : key == PAD_INS ? SCREEN_INS
                                                                 : SCREEN_MAIN},
                  action);
    else if (key == '-' && view->access != ACCESS_LOCKED)
        action->kind = ACTION_LOCK;
    else if (step_cursor(&menu->frames[0].cursor, page_count(view), key))
        menu->page_ms = view->now_ms + 3 * view->plant->panel.page_time_ms; /* a chosen page stays longer */
}

const struct screen_kind home_screen = {.render = render_home, .press = press_home};

static int alarm_at_cursor(const struct menu *menu, const struct view *view)
{
    return menu_top(menu)->cursor < view->alarm_count ? menu_top(menu)->cursor : 0;
}

static void render_alarms(const struct menu *menu, const struct view *view, struct display *display)
{
    if (view->alarm_count)
        render_alarm(menu, view, alarm_at_cursor(menu, view), display);
    else
        display_row(display, 1, SAY("No alarms"), "");
    display->hint = SAY("ENTER acknowledge   ↑↓ other alarms   ESC back");
}

static void press_alarms(struct menu *menu, const struct view *view, int key, struct action *action)
{
    if (key == PAD_ENTER && view->alarm_count)
        acknowledge(view, alarm_at_cursor(menu, view), action);
    else if (key == PAD_ESC)
        menu_close(menu, action);
    else
        step_cursor(&menu->frames[menu->depth].cursor, view->alarm_count, key);
}

const struct screen_kind alarms_screen = {.render = render_alarms, .press = press_alarms};

static void render_pin(const struct menu *menu, const struct view *view, struct display *display)
{
    char line[64];
    display_clock(menu, view, display);
    display_row(display, 1, view->access == ACCESS_LOCKED ? SAY("Keypad locked") : SAY("Technician only"), "");
    text_format(line, sizeof line, "PIN: %.*s_", (int)strlen(menu->typed), "********");
    display_row(display, 2, line, "");
    text_format(line, sizeof line, SAY("Wait %d s"), view->pin_wait_s);
    display_row(display, 3, view->pin_wait_s ? line : "", "");
    display->hint = SAY("type the PIN, then ENTER   ESC erase, back");
}

static void press_pin(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const size_t length = strlen(menu->typed);
    if (key >= '0' && key <= '9' && length < PIN_LONGEST) {
        text_append(menu->typed, sizeof menu->typed, "%c", key);
    } else if (key == PAD_ESC && length) {
        menu->typed[length - 1] = '\0';
    } else if (key == PAD_ESC) {
        menu_close(menu, action);
    } else if (key == PAD_ENTER && length && !view->pin_wait_s) {
        action->kind = ACTION_UNLOCK;
        text_copy(action->text, sizeof action->text, menu->typed);
    }
}

const struct screen_kind pin_screen = {.render = render_pin, .press = press_pin};

static void list_analog(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)menu;
    const struct dictionary *dictionary = &view->plant->dictionary;
    for (point_id point = POINT_AD; point < POINT_AD + ANALOG_INPUTS; point++) {
        if (!dictionary->info[point].line && view->value[point] == 0)
            continue;
        struct item *item = list_add(list, "%s", dictionary_name(dictionary, point).text);
        item->point = point;
        text_format(item->value, sizeof item->value, "%s%s", display_number(view->value[point]).text,
                    dictionary->info[point].unit);
    }
}

const struct screen_kind analog_screen = {.list = list_analog};
