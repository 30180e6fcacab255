#include "gates/lexer.h"

#include "core/number.h"
#include "core/text.h"

#include <ctype.h>
#include <string.h>

static bool is_letter(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || (unsigned char)byte >= 0x80;
}

static size_t number_length(const char *start)
{
    size_t length = 0;
    while (is_letter(start[length]) || start[length] == '.' ||
           (start[length] && strchr("+-", start[length]) && tolower((unsigned char)start[length - 1]) == 'e'))
        length++;
    return length;
}

static size_t sign_length(const char *start)
{
    static const char *const signs[] = {"->", "<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "(", ")", ","};
    for (size_t i = 0; i < COUNT(signs); i++)
        if (!strncmp(start, signs[i], strlen(signs[i])))
            return strlen(signs[i]);
    return 0;
}

static bool refuse_sign(char sign, struct error *error)
{
    static const char *const instead[][2] = {{"=", "=="},  {"&", "and"}, {"|", "or"},
                                             {"!", "not"}, {"^", "xor"}, {"#", "; for a comment"}};
    for (size_t i = 0; i < COUNT(instead); i++)
        if (sign == instead[i][0][0])
            return FAIL(error, "unexpected \"%c\"; write %s", sign, instead[i][1]);
    return FAIL(error, "unexpected \"%c\"", sign);
}

bool token_read(const char *text, size_t at, struct token *token, struct error *error)
{
    at += strspn(text + at, " \t");
    const char *start = text + at;
    size_t length = 0;
    *token = (struct token){.from = at};
    if (isdigit((unsigned char)*start) || *start == '.') {
        token->kind = TOKEN_NUMBER;
        length = number_length(start);
    } else if (is_letter(*start)) {
        token->kind = TOKEN_WORD;
        while (is_letter(start[length]))
            length++;
    } else if (*start) {
        token->kind = TOKEN_SIGN;
        if (!(length = sign_length(start)))
            return refuse_sign(*start, error);
    }
    token->to = at + length;
    if (length >= sizeof token->text)
        return FAIL(error, "\"%.20s…\" is too long for a name or a number", start);
    text_format(token->text, sizeof token->text, "%.*s", (int)length, start);
    int64_t ms;
    if (token->kind != TOKEN_NUMBER || number_parse(token->text, &token->number))
        return true;
    if (!duration_parse(token->text, &ms))
        return FAIL(error, "\"%s\" is neither a number nor a duration such as 5m", token->text);
    token->number = (double)ms / SECOND_MS;
    return true;
}
