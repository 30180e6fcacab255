#include "ui/report/html.h"

#include "core/text.h"

#include <stdarg.h>
#include <string.h>

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:60em;margin:2em auto;padding:0 1em}"
    "h1{margin-bottom:0}h2{margin-top:1.8em;border-bottom:1px solid #ccc}h3{margin-bottom:.2em}"
    "p{color:#555}table{border-collapse:collapse;margin:.6em 0}"
    "th,td{padding:.2em .9em .2em 0;text-align:left;border-bottom:1px solid #e4e4e4}"
    ".n{text-align:right;font-variant-numeric:tabular-nums}"
    "svg{width:100%;height:auto;font-size:12px;break-inside:avoid}svg text{fill:#444}summary{cursor:pointer}";

void html_text(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

void html_element(FILE *out, const char *tag, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(out, "<%s>", tag);
    html_text(out, text);
    fprintf(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void html_begin(FILE *out, const char *title)
{
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>%s</style>\n",
            style);
    html_element(out, "title", "%s", title);
    fputs("</head><body>\n", out);
    html_element(out, "h1", "%s", title);
}

void html_end(FILE *out)
{
    fputs("</body></html>\n", out);
}

void html_table(FILE *out, const char *titles)
{
    fputs("<table><tr>", out);
    while (*titles) {
        const bool numeric = *titles == '>';
        const size_t length = strcspn(titles, "|");
        html_element(out, numeric ? "th class=\"n\"" : "th", "%.*s", (int)length - numeric, titles + numeric);
        titles += length + (titles[length] != '\0');
    }
}

void html_number_cell(FILE *out, double value, int decimals)
{
    if (isfinite(value))
        html_element(out, "td class=\"n\"", "%.*f", decimals, value);
    else
        html_element(out, "td class=\"n\"", "–");
}
