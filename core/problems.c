#include "core/problems.h"

#include "core/text.h"

#include <stdarg.h>
#include <stdlib.h>

static PRINTF(3, 0) void add(struct problems *problems, struct problem problem, const char *format, va_list arguments)
{
    if (++*(problem.warning ? &problems->warnings : &problems->errors) > PROBLEMS_SHOWN)
        return;
    vsnprintf(problem.text, sizeof problem.text, format, arguments);
    text_make_printable(problem.text);
    struct problem *place = APPEND(problems->items, problems->count);
    for (; place > problems->items && place[-1].line > problem.line; place--)
        place[0] = place[-1];
    *place = problem;
}

void problem_error(struct problems *problems, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(problems, (struct problem){.line = line}, format, arguments);
    va_end(arguments);
}

void problem_error_at(struct problems *problems, int line, int column, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(problems, (struct problem){.line = line, .column = column}, format, arguments);
    va_end(arguments);
}

void problem_warning(struct problems *problems, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(problems, (struct problem){.line = line, .warning = true}, format, arguments);
    va_end(arguments);
}

static void describe(const struct problems *problems, const struct problem *problem, struct error *line)
{
    char place[32] = "";
    if (problem->line)
        text_format(place, sizeof place, ":%d", problem->line);
    if (problem->column)
        text_append(place, sizeof place, ":%d", problem->column);
    error_set(line, "%s%s: %s%s", problems->file, place, problem->warning ? "warning: " : "", problem->text);
}

void problems_print(const struct problems *problems, FILE *out)
{
    for (size_t i = 0; i < problems->count; i++) {
        struct error line;
        describe(problems, &problems->items[i], &line);
        fprintf(out, "%s\n", line.text);
    }
    if (problems->errors > PROBLEMS_SHOWN)
        fprintf(out, "and %d more errors\n", problems->errors - PROBLEMS_SHOWN);
}

void problems_first(const struct problems *problems, struct error *error)
{
    error->text[0] = '\0';
    for (size_t i = 0; i < problems->count && !error->text[0]; i++)
        if (!problems->items[i].warning)
            describe(problems, &problems->items[i], error);
    if (problems->errors > 1)
        text_append(error->text, sizeof error->text, " (and %d more)", problems->errors - 1);
}

void problems_free(struct problems *problems)
{
    free(problems->items);
    *problems = (struct problems){.file = problems->file};
}
