/* Text and lines on whatever terminal there is. */
#include "ui/panel/terminal/draw.h"

#include "core/text.h"

#include <curses.h>
#include <langinfo.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static bool has_utf8(void)
{
    return !strcmp(nl_langinfo(CODESET), "UTF-8");
}

void draw_setup(void)
{
    if (!has_colors() || getenv("NO_COLOR"))
        return;
    start_color();
    use_default_colors();
    init_pair(INK_LIT_GLASS, COLOR_BLACK, COLOR_GREEN);
    init_pair(INK_DARK_GLASS, COLOR_GREEN, COLOR_BLACK);
    init_pair(INK_GREEN, COLOR_GREEN, -1);
    init_pair(INK_RED, COLOR_RED, -1);
    init_pair(INK_YELLOW, COLOR_YELLOW, -1);
}

static attr_t attributes_of(enum ink ink)
{
    const bool coloured = COLORS > 0;
    if (ink == INK_PRESSED || (ink == INK_LIT_GLASS && !coloured))
        return A_REVERSE;
    return (ink == INK_STRONG || ink >= INK_GREEN ? A_BOLD : A_NORMAL) |
           (coloured && ink > INK_STRONG ? (attr_t)COLOR_PAIR((int)ink) : 0);
}

/* One character for one, so that columns stay as they are. */
static char in_ascii(uint32_t code)
{
    static const char fancy[] = "áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽäöüôľĺŕ°²³↑↓←→●○×";
    static const char plain[] = "acdeeinorstuuyzACDEEINORSTUUYZaouollr 23^v<>*.x";
    const char *at = fancy;
    for (size_t i = 0; *at && code >= 0x80; i++)
        if (text_next_character(&at) == code)
            return plain[i];
    return (char)(code < 0x80 ? code : '?');
}

void draw_text(int row, int column, int width, enum ink ink, const char *format, ...)
{
    char text[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_make_printable(text);
    const bool utf8 = has_utf8();
    const char *at = text;
    attrset((int)attributes_of(ink));
    for (int i = 0; *at && i < width && column + i < COLS; i++) {
        const uint32_t code = text_next_character(&at);
        const wchar_t wide = utf8 && wcwidth((wchar_t)code) == 1 ? (wchar_t)code : (wchar_t)in_ascii(code);
        mvaddnwstr(row, column + i, &wide, 1);
    }
    attrset(A_NORMAL);
}

void draw_box(int row, int column, int height, int width)
{
    static const char *const fancy[] = {"┌", "┐", "└", "┘", "─", "│"}, *const plain[] = {"+", "+", "+", "+", "-", "|"};
    const char *const *parts = has_utf8() ? fancy : plain;
    for (int y = 0; y < height; y++) {
        const bool edge = y == 0 || y == height - 1;
        for (int x = 0; x < width; x += edge ? 1 : width - 1)
            draw_text(row + y, column + x, 1, INK_PLAIN, "%s",
                      parts[!edge                ? 5
                            : x && x < width - 1 ? 4
                                                 : 2 * (y > 0) + (x > 0)]);
    }
}
