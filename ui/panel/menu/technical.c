/* The technical menu: tests of the terminals, AD correction, inversion, events, backup and FIRST START. */
#include "ui/panel/menu/screens.h"

static struct item *add_confirmed(struct list *list, int hotkey, const char *label, const char *question,
                                  enum action_kind action, double value)
{
    struct item *item = list_add(list, "%s", label);
    item->hotkey = hotkey;
    item->field = (struct entry_field){.kind = FIELD_CONFIRM, .action = action, .current = value};
    text_copy(item->field.label, sizeof item->field.label, question);
    return item;
}

static void list_technical(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)view;
    text_copy(list->title, sizeof list->title, SAY("TECHNICAL MENU"));
    list_add_screen(list, '1', SAY("Tests"), SCREEN_TESTS, 0);
    list_add_screen(list, '2', SAY("Recent events"), SCREEN_EVENTS, 0);
    list_add_screen(list, '3', SAY("Backup, restore"), SCREEN_BACKUP, 0);
    list_add_screen(list, '4', "RUN, HALT", SCREEN_MODE, 0);
    list_add_screen(list, '5', SAY("Inversion"), SCREEN_INVERSION, 0);
    list_add_screen(list, '6', SAY("Add, remove"), SCREEN_SECTION_KINDS, 0);
    add_confirmed(list, '9', "FIRST START", SAY("FIRST START drops all changes and counters."), ACTION_FIRST_START, 0);
}

const struct screen_kind technical_screen = {.list = list_technical};

static void list_tests(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)view;
    text_copy(list->title, sizeof list->title, SAY("TESTS"));
    list_add_screen(list, '1', SAY("Inputs"), SCREEN_INPUTS, 0);
    list_add_screen(list, '2', SAY("Outputs"), SCREEN_OUTPUTS, 0);
    list_add_screen(list, '3', SAY("Counters"), SCREEN_COUNTERS, 0);
    list_add_screen(list, '6', SAY("AD correction"), SCREEN_CORRECTION, 0);
}

const struct screen_kind tests_screen = {.list = list_tests};

static struct item *add_terminal(const struct view *view, struct list *list, point_id point)
{
    struct item *item = list_add(list, "%s", dictionary_title(&view->plant->dictionary, point).text);
    item->point = item->field.point = point;
    text_format(item->value, sizeof item->value, "%s%s", view->by_hand[point] ? "*" : "",
                is_bad(view->value[point]) ? "?" : number_rounded(view->value[point], 0).text);
    return item;
}

static bool exists(const struct view *view, point_id point)
{
    return view->plant->dictionary.info[point].device || view->plant->dictionary.info[point].line;
}

static void list_inputs(const struct menu *menu, const struct view *view, struct list *list)
{
    text_copy(list->title, sizeof list->title, SAY("INPUTS"));
    for (point_id point = POINT_I; point < POINT_I + BINARY_INPUTS; point++)
        if (exists(view, point))
            add_terminal(view, list, point);
}

const struct screen_kind inputs_screen = {.list = list_inputs};

static void list_outputs(const struct menu *menu, const struct view *view, struct list *list)
{
    text_copy(list->title, sizeof list->title, SAY("OUTPUTS  * by hand"));
    list->hint = SAY("+ on   - off   ENTER type a DA value   ESC back to automatic");
    for (int i = 0; i < BINARY_OUTPUTS + ANALOG_OUTPUTS; i++) {
        const point_id point = i < BINARY_OUTPUTS ? point_at(POINT_O, i) : point_at(POINT_DA, i - BINARY_OUTPUTS);
        if (!exists(view, point))
            continue;
        struct item *item = add_terminal(view, list, point);
        item->switches = i < BINARY_OUTPUTS;
        item->field.kind = item->switches ? FIELD_NONE : FIELD_NUMBER;
        item->field.action = ACTION_HAND;
        item->field.current = view->value[point];
        item->field.low = view->plant->dictionary.info[point].low;
        item->field.high = view->plant->dictionary.info[point].high;
    }
}

const struct screen_kind outputs_screen = {.list = list_outputs, .on_exit = ACTION_RELEASE};

static void list_counters(const struct menu *menu, const struct view *view, struct list *list)
{
    text_copy(list->title, sizeof list->title, SAY("COUNTERS"));
    for (point_id point = POINT_C; point < POINT_C + COUNTERS; point++)
        if (exists(view, point))
            list_add_point(menu, view, list, dictionary_title(&view->plant->dictionary, point).text, point)->point =
                point;
}

const struct screen_kind counters_screen = {.list = list_counters};

static void aim_at_key(struct item *item, point_id point, const char *key)
{
    item->field.action = ACTION_SET_KEY;
    text_copy(item->field.section, sizeof item->field.section, point_name(point).text);
    text_copy(item->field.key, sizeof item->field.key, key);
}

/* As on the original, with a resistor of known value in place of a Pt100. */
static void calibrate(struct menu *menu, const struct view *view, const struct item *item, int key,
                      struct action *action)
{
    const int true_value = key == '6' ? 60 : 0;
    const double before = view->plant->io.channel[item->point].correction;
    const double correction = before + true_value - view->value[item->point];
    field_send(&item->field, correction, number_rounded(correction, 3).text, action);
    menu_tell(menu, view, SAY("%s set to %d.\nCorrection %s,\nwas %s."), point_name(item->point).text, true_value,
              number_rounded(correction, 3).text, number_text(before).text);
    menu->calibration_key = key;
}

/* 0 and 6 act at once. If they turn out to begin a number, such as 65 or 0.5, its entry opens. */
static bool press_calibration(struct menu *menu, const struct view *view, const struct item *item, int key,
                              struct action *action)
{
    const int first = menu->calibration_key;
    if (item->field.kind == FIELD_NONE)
        return false;
    if (first && key == '0') {
        menu_tell(menu, view, SAY("%s set to %d."), point_name(item->point).text, first == '6' ? 60 : 0);
        return true;
    }
    if (key == '0' || (key == '6' && first != '6')) {
        calibrate(menu, view, item, key, action);
        return true;
    }
    if (!first || (key != '.' && (key < '1' || key > '9')))
        return false;
    menu->field = item->field;
    text_format(menu->typed, sizeof menu->typed, "%c%c", first, key);
    return true;
}

static bool press_correction(struct menu *menu, const struct view *view, const struct item *item, int key,
                             struct action *action)
{
    if (press_calibration(menu, view, item, key, action))
        return true;
    const double correction = view->plant->io.channel[item->point].correction + (key == '+' ? 0.1 : -0.1);
    if (key == PAD_INS && menu->shift)
        menu_open(menu, view, (struct menu_frame){SCREEN_LIMITS, item->point, 0}, action);
    if (key == '+' || key == '-')
        field_send(&item->field, correction, number_rounded(correction, 3).text, action);
    return key == PAD_INS || key == '+' || key == '-';
}

static void list_correction(const struct menu *menu, const struct view *view, struct list *list)
{
    list->hint = SAY("0, 6 it is 0, 60 °C   ENTER true value   +- by 0.1   SHIFT INS limits   ESC");
    for (point_id point = POINT_AD; point < POINT_AD + ANALOG_INPUTS; point++) {
        if (!view->plant->dictionary.info[point].device)
            continue;
        struct item *item = add_terminal(view, list, point);
        text_format(item->label, sizeof item->label, "%s (%+g)", point_name(point).text,
                    view->plant->io.channel[point].correction);
        text_copy(item->value, sizeof item->value, display_number(view->value[point]).text);
        aim_at_key(item, point, "correction");
        item->field.kind = is_bad(view->value[point]) ? FIELD_NONE : FIELD_TRUE_VALUE;
        item->field.current = view->value[point];
        item->field.low = -1e15;
        item->field.high = 1e15;
        item->press = press_correction;
    }
}

const struct screen_kind correction_screen = {.list = list_correction};

static void list_limits(const struct menu *menu, const struct view *view, struct list *list)
{
    const point_id point = (point_id)menu_top(menu)->argument;
    const struct section *section = document_section(&view->plant->document, point_name(point).text);
    text_copy(list->title, sizeof list->title, dictionary_title(&view->plant->dictionary, point).text);
    list_add_key(menu, view, list, SAY("Upper limit"), section, "high");
    list_add_key(menu, view, list, SAY("Lower limit"), section, "low");
    for (int i = 0; i < list->count; i++)
        list->items[i].hotkey = '1' + i;
}

const struct screen_kind limits_screen = {.list = list_limits};

static void list_inversion(const struct menu *menu, const struct view *view, struct list *list)
{
    text_copy(list->title, sizeof list->title, SAY("INVERSION"));
    for (int i = 0; i < BINARY_INPUTS + BINARY_OUTPUTS; i++) {
        const point_id point = i < BINARY_INPUTS ? point_at(POINT_I, i) : point_at(POINT_O, i - BINARY_INPUTS);
        if (view->plant->dictionary.info[point].device)
            aim_at_key(list_add_switch(menu, list, dictionary_title(&view->plant->dictionary, point).text,
                                       view->plant->io.channel[point].invert),
                       point, "invert");
    }
}

const struct screen_kind inversion_screen = {.list = list_inversion};

static void render_record(const struct menu *menu, const struct view *view, const char *mark, struct display *display)
{
    const struct view_record *record =
        &view->recent[menu_top(menu)->cursor < view->recent_count ? menu_top(menu)->cursor : 0];
    struct label when, number = {""};
    if (!view->recent_count)
        return;
    text_format(when.text, sizeof when.text, "%02d.%02d. %02d:%02d", record->time.day, record->time.month,
                record->time.hour, record->time.minute);
    if (mark)
        text_format(number.text, sizeof number.text, "%s%d", mark, (int)record->id);
    display_row(display, 0, when.text, number.text);
    display_wrap(
        display, 1, 3,
        sentence_translate(menu->language, &view->plant->dictionary, mark ? "reason" : "event", record->text).text);
}

static void render_events(const struct menu *menu, const struct view *view, struct display *display)
{
    render_record(menu, view, NULL, display);
    display->hint = SAY("↓ older   ↑ newer   ESC back");
}

static void press_events(struct menu *menu, const struct view *view, int key, struct action *action)
{
    if (key == PAD_ESC)
        menu_close(menu, action);
    else
        step_cursor(&menu->frames[menu->depth].cursor, view->recent_count, key);
}

const struct screen_kind events_screen = {.render = render_events, .press = press_events, .on_entry = ACTION_EVENTS};

static void render_revisions(const struct menu *menu, const struct view *view, struct display *display)
{
    render_record(menu, view, "#", display);
    display->hint = SAY("↓ older   ↑ newer   ENTER restore this one   ESC back");
}

static void press_revisions(struct menu *menu, const struct view *view, int key, struct action *action)
{
    const int cursor = menu_top(menu)->cursor;
    if (key != PAD_ENTER || cursor >= view->recent_count) {
        press_events(menu, view, key, action);
        return;
    }
    menu->field = (struct entry_field){
        .kind = FIELD_CONFIRM, .action = ACTION_RESTORE, .current = (double)view->recent[cursor].id};
    text_format(menu->field.label, sizeof menu->field.label, SAY("Restore revision %d?"), (int)view->recent[cursor].id);
}

const struct screen_kind revisions_screen = {
    .render = render_revisions, .press = press_revisions, .on_entry = ACTION_REVISIONS};

static void list_backup(const struct menu *menu, const struct view *view, struct list *list)
{
    text_format(list->title, sizeof list->title, SAY("REVISION %d"), (int)view->revision);
    add_confirmed(list, '1', SAY("Back up now"), SAY("Write both copies now?"), ACTION_BACKUP, 0);
    list_add_screen(list, '2', SAY("Restore"), SCREEN_REVISIONS, 0);
}

const struct screen_kind backup_screen = {.list = list_backup};

static void list_mode(const struct menu *menu, const struct view *view, struct list *list)
{
    const char *const names[] = {"RUN", SAY_IN("technical screen", "Outputs blocked"), "HALT"};
    text_copy(list->title, sizeof list->title, SAY("MODE"));
    for (int mode = MODE_RUN; mode <= MODE_HALT; mode++)
        add_confirmed(list, '1' + mode, names[mode], names[mode], ACTION_MODE, mode)->value[0] =
            (int)view->mode == mode ? '*' : '\0';
}

const struct screen_kind mode_screen = {.list = list_mode};
