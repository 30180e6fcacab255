/* The panel's main loop: keys in, a snapshot twice a second, a picture out. */
#include "ui/panel/panel.h"

#include "ui/panel/terminal/draw.h"

#include <curses.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { KEY_LIGHT_MS = 200, ESCAPE_MS = 30 };

struct terminal {
    struct session session;
    struct menu menu;
    struct trends trends;
    int language; /* -1 until it is chosen here */
    int lit_key;
    int64_t lit_until_ms, refresh_ms, second;
    bool help, leaving;
};

static int pad_key_for(int key)
{
    static const int keys[][2] = {
        {KEY_UP, PAD_UP},
        {KEY_DOWN, PAD_DOWN},
        {KEY_LEFT, PAD_LEFT},
        {KEY_RIGHT, PAD_RIGHT},
        {'\n', PAD_ENTER},
        {'\r', PAD_ENTER},
        {KEY_ENTER, PAD_ENTER},
        {27, PAD_ESC},
        {KEY_BACKSPACE, PAD_ESC},
        {127, PAD_ESC},
        {'\b', PAD_ESC},
        {KEY_DC, PAD_ESC},
        {KEY_IC, PAD_INS},
        {KEY_SIC, PAD_INS},
        {'i', PAD_INS},
        {'\t', PAD_SHIFT},
        {'s', PAD_SHIFT},
        {',', '.'},
        {'.', '.'},
        {'+', '+'},
        {'-', '-'},
    };
    MEVENT click;
    /* A quick click's press and release arrive as one key. */
    while (key == KEY_MOUSE && getmouse(&click) == OK)
        if (click.bstate & (BUTTON1_PRESSED | BUTTON1_CLICKED))
            return draw_key_at(click.y, click.x);
    for (size_t i = 0; i < COUNT(keys); i++)
        if (keys[i][0] == key)
            return keys[i][1];
    return key >= '0' && key <= '9' ? key : 0;
}

static void refresh_view(struct terminal *terminal, bool key_pressed, const char *demo)
{
    const struct view *view = &terminal->session.view;
    terminal->session.at_valves = menu_is_at_valves(&terminal->menu);
    session_refresh(&terminal->session, key_pressed, demo);
    if (terminal->language >= 0 || view->plant)
        terminal->menu.language =
            terminal->language >= 0 ? (enum language)terminal->language : view->plant->panel.language;
    menu_update(&terminal->menu, view);
    terminal->refresh_ms = (view->now_ms / SCAN_MS + 1) * SCAN_MS;
}

static void press(struct terminal *terminal, int key)
{
    const struct view *view = &terminal->session.view;
    struct action action;
    struct error refusal;
    terminal->lit_key = key;
    terminal->lit_until_ms = clock_monotonic_ms() + KEY_LIGHT_MS;
    refresh_view(terminal, true, NULL);
    menu_press(&terminal->menu, view, key, &action);
    if (action.kind == ACTION_NONE)
        return;
    const bool done = session_act(&terminal->session, &action, &refusal);
    refresh_view(terminal, false, NULL);
    menu_answered(&terminal->menu, view, &action, done ? NULL : refusal.text);
}

static void take_key(struct terminal *terminal, int key)
{
    const int pad_key = pad_key_for(key);
    if (key == KEY_RESIZE || (key == KEY_MOUSE && !pad_key))
        return;
    if (terminal->help || key == '?')
        terminal->help = !terminal->help;
    else if (pad_key)
        press(terminal, pad_key);
    else if (key == 'q' || key == 3)
        terminal->leaving = true;
    else if (key == 'l')
        terminal->language = terminal->menu.language =
            terminal->menu.language == LANGUAGE_CZECH ? LANGUAGE_ENGLISH : LANGUAGE_CZECH;
    else if (key == '<' || key == '>' || key == 'w' || key == 'b')
        refresh_view(terminal, false, key == '<' ? "slower" : key == '>' ? "faster" : key == 'w' ? "weather" : "break");
    else if (key == '\f')
        clearok(stdscr, TRUE);
}

static void pass_second(struct terminal *terminal, const struct display *display)
{
    const struct view *view = &terminal->session.view;
    struct trends *trends = &terminal->trends;
    if (display->beeping)
        beep();
    if (!view->plant)
        return;
    for (int point = 0; point < POINT_COUNT; point++)
        trends->samples[trends->count % TREND_SAMPLES][point] = (float)view->value[point];
    trends->local_s[trends->count++ % TREND_SAMPLES] = civil_seconds(&view->local);
}

static void run(struct terminal *terminal)
{
    while (!terminal->leaving) {
        const int64_t now_ms = clock_monotonic_ms();
        struct display display;
        if (now_ms >= terminal->refresh_ms)
            refresh_view(terminal, false, NULL);
        menu_render(&terminal->menu, &terminal->session.view, &display);
        if (now_ms / SECOND_MS != terminal->second)
            pass_second(terminal, &display);
        terminal->second = now_ms / SECOND_MS;
        const bool lit = now_ms < terminal->lit_until_ms;
        draw_panel(&(struct panel_contents){&terminal->menu, &terminal->session, &display, &terminal->trends,
                                            lit ? terminal->lit_key : 0, now_ms % SECOND_MS < SCAN_MS, terminal->help});
        timeout((int)clamp((double)((lit ? terminal->lit_until_ms : terminal->refresh_ms) - clock_monotonic_ms()), 1,
                           SCAN_MS));
        const int key = getch();
        struct pollfd input = {.fd = STDIN_FILENO};
        if (key != ERR)
            take_key(terminal, key);
        else if (poll(&input, 1, 0) > 0)
            terminal->leaving = true; /* the terminal has gone */
    }
}

/* With the keypad in application mode, its digits arrive as escape sequences. */
static void define_number_pad(void)
{
    static const char finals[] = "pqrstuvwxynkmlM", keys[] = "0123456789.+-.\n";
    for (size_t i = 0; finals[i]; i++)
        define_key((char[]){27, 'O', finals[i], '\0'}, keys[i]);
}

bool panel_run(const char *folder, int language, const char *demo_lines, struct error *error)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return FAIL(error, "the panel needs a terminal; \"promos status\" does not");
    setlocale(LC_CTYPE, "");
    SCREEN *screen = newterm(NULL, stdout, stdin);
    if (!screen)
        screen = newterm("vt100", stdout, stdin);
    if (!screen)
        return FAIL(error, "this terminal's type is unknown; set TERM");
    raw();
    noecho();
    keypad(stdscr, TRUE);
    curs_set(0);
    set_escdelay(ESCAPE_MS);
    mousemask(BUTTON1_PRESSED | BUTTON1_RELEASED, NULL);
    mouseinterval(0);
    define_number_pad();
    draw_setup();
    struct terminal *terminal = allocate(1, sizeof *terminal);
    terminal->session.folder = folder;
    terminal->session.demo_lines = demo_lines;
    terminal->session.socket = -1;
    terminal->language = language;
    run(terminal);
    if (terminal->session.view.plant)
        session_act(&terminal->session, &(struct action){.kind = ACTION_RELEASE}, error);
    session_close(&terminal->session);
    free(terminal);
    endwin();
    delscreen(screen);
    setlocale(LC_CTYPE, "C");
    return true;
}
