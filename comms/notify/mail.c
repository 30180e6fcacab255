#include "comms/notify/mail.h"

#include "core/clock.h"
#include "core/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SUBJECT_SIZE = 200, ENCODED_WORD_TEXT = 54, ENCODED_LINE = 76 };

static bool is_printable_ascii(unsigned char byte)
{
    return byte >= ' ' && byte <= '~';
}

static bool needs_encoding(const char *subject)
{
    for (const char *at = subject; *at; at++)
        if (!is_printable_ascii((unsigned char)*at))
            return true;
    return strstr(subject, "=?") != NULL;
}

/* Each encoded word holds whole characters, and fits a line of 76. */
static void write_encoded_words(FILE *out, const char *text)
{
    int used = 0;
    fputs("=?utf-8?Q?", out);
    while (*text) {
        const char *byte = text;
        text_next_character(&text);
        if (used + 3 * (text - byte) > ENCODED_WORD_TEXT) {
            fputs("?=\r\n =?utf-8?Q?", out);
            used = 0;
        }
        for (; byte < text; byte++) {
            const unsigned char code = (unsigned char)*byte;
            if (code == ' ')
                used += fprintf(out, "_");
            else
                used += fprintf(out, code < 0x80 && isalnum(code) ? "%c" : "=%02X", code);
        }
    }
    fputs("?=", out);
}

static void write_subject(FILE *out, const char *subject)
{
    char line[SUBJECT_SIZE];
    text_copy(line, sizeof line, subject);
    text_make_printable(line);
    fputs("Subject: ", out);
    if (needs_encoding(line))
        write_encoded_words(out, line);
    else
        fputs(line, out);
    fputs("\r\n", out);
}

/* No line begins with a dot, so none can end the message. */
static void write_quoted_printable(FILE *out, const char *body)
{
    int column = 0;
    for (const unsigned char *at = (const unsigned char *)body; *at; at++) {
        if (*at == '\n') {
            fputs("\r\n", out);
            column = 0;
            continue;
        }
        if (column + 3 >= ENCODED_LINE) {
            fputs("=\r\n", out);
            column = 0;
        }
        const bool last_blank = *at == ' ' && (at[1] == '\n' || !at[1]);
        const bool first_dot = *at == '.' && !column;
        const bool plain = is_printable_ascii(*at) && *at != '=' && !last_blank && !first_dot;
        column += fprintf(out, plain ? "%c" : "=%02X", *at);
    }
    if (column)
        fputs("\r\n", out);
}

char *mail_compose(const struct destination *destination, const char *id, int64_t unix_s, const char *subject,
                   const char *body)
{
    char *mail = NULL, date[64];
    size_t size;
    FILE *out = open_memstream(&mail, &size);
    if (!out)
        abort();
    const struct civil utc = civil_from_seconds(unix_s);
    const struct tm fields = {.tm_year = utc.year - 1900,
                              .tm_mon = utc.month - 1,
                              .tm_mday = utc.day,
                              .tm_wday = utc.weekday % 7,
                              .tm_hour = utc.hour,
                              .tm_min = utc.minute,
                              .tm_sec = utc.second};
    /* The program never sets LC_TIME, so the names are English. */
    strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000", &fields);
    fprintf(out, "Date: %s\r\nFrom: %s\r\nTo: ", date, destination->from);
    for (int i = 0; i < destination->to.count; i++)
        fprintf(out, "%s%s", i ? ",\r\n " : "", destination->to.address[i]);
    fprintf(out, "\r\nMessage-ID: <%s%s>\r\n", id, strchr(destination->from, '@'));
    write_subject(out, subject);
    fputs("Auto-Submitted: auto-generated\r\nMIME-Version: 1.0\r\nContent-Type: text/plain; charset=utf-8\r\n"
          "Content-Transfer-Encoding: quoted-printable\r\n\r\n",
          out);
    write_quoted_printable(out, body);
    fclose(out);
    return mail;
}
