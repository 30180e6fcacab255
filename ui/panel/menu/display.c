#include "ui/panel/menu/screens.h"

#include <string.h>

/* The bytes of the first so many characters. */
static int bytes_of(const char *text, int characters)
{
    const char *end = text;
    for (; *end && characters > 0; characters--)
        text_next_character(&end);
    return (int)(end - text);
}

void display_row(struct display *display, int row, const char *left, const char *right)
{
    char head[200], tail[200];
    text_format(tail, sizeof tail, "%.*s", bytes_of(right, DISPLAY_COLUMNS), right);
    const int room = DISPLAY_COLUMNS - text_width(tail);
    text_format(head, sizeof head, "%.*s", bytes_of(left, *tail && *tail != ' ' ? room - 1 : room), left);
    text_format(display->rows[row], sizeof display->rows[row], "%-*s%s", text_padding(head, room), head, tail);
    text_make_printable(display->rows[row]);
}

void display_wrap(struct display *display, int row, int last, const char *text)
{
    for (; row <= last; row++) {
        int length = bytes_of(text, DISPLAY_COLUMNS);
        const int line = (int)strcspn(text, "\n");
        const char *blank = memrchr(text, ' ', (size_t)length + 1);
        if (line <= length)
            length = line;
        else if (blank && blank > text && row < last)
            length = (int)(blank - text);
        char part[100];
        text_format(part, sizeof part, "%.*s", length, text);
        display_row(display, row, part, "");
        text += length + (text[length] == ' ' || text[length] == '\n');
    }
}

const char *weekday_name(const struct menu *menu, int weekday)
{
    static const char *const names[] = {TRANSLATABLE("Su"), TRANSLATABLE("Mo"), TRANSLATABLE("Tu"), TRANSLATABLE("We"),
                                        TRANSLATABLE("Th"), TRANSLATABLE("Fr"), TRANSLATABLE("Sa")};
    return SAY(names[weekday % 7]);
}

void display_clock(const struct menu *menu, const struct view *view, struct display *display)
{
    const struct civil *now = &view->local;
    char line[64];
    text_format(line, sizeof line, "%02d.%02d.%02d %s %02d:%02d:%02d", now->day, now->month, now->year % 100,
                weekday_name(menu, now->weekday), now->hour, now->minute, now->second);
    display_row(display, 0, line, "");
}

struct label loop_title(const struct loop *loop)
{
    struct label title;
    text_format(title.text, sizeof title.text, "%s%d %s", loop->kind->abbreviation, loop->index + 1, loop->name);
    return title;
}

bool loop_is_in(const struct view *view, const struct loop *loop, enum servo_mode mode)
{
    return loop->servo && text_is(view->loops[loop->id].state, servo_mode_name(mode));
}
