#include "gates/program.h"

#include "core/text.h"
#include "gates/lexer.h"

#include <ctype.h>

enum { FAILED = -1, MANY = 1000 };
enum level { LEVEL_OR, LEVEL_XOR, LEVEL_AND, LEVEL_NOT, LEVEL_COMPARE, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_SIGN };

static const struct binary {
    const char *text;
    enum level level;
    enum operation operation;
} binaries[] = {
    {"or", LEVEL_OR, OP_OR},
    {"xor", LEVEL_XOR, OP_XOR},
    {"and", LEVEL_AND, OP_AND},
    {"<", LEVEL_COMPARE, OP_LESS},
    {"<=", LEVEL_COMPARE, OP_LESS_EQUAL},
    {">", LEVEL_COMPARE, OP_GREATER},
    {">=", LEVEL_COMPARE, OP_GREATER_EQUAL},
    {"==", LEVEL_COMPARE, OP_EQUAL},
    {"!=", LEVEL_COMPARE, OP_UNEQUAL},
    {"+", LEVEL_SUM, OP_ADD},
    {"-", LEVEL_SUM, OP_SUBTRACT},
    {"*", LEVEL_PRODUCT, OP_MULTIPLY},
    {"/", LEVEL_PRODUCT, OP_DIVIDE},
};

static const struct function {
    const char *name;
    enum operation operation;
    int fewest, most;
    const char *arguments;
} functions[] = {
    {"latch", OP_LATCH, 2, 2, "set, reset"},
    {"delay", OP_DELAY, 3, 3, "x, on, off"},
    {"pulse", OP_PULSE, 2, 2, "x, length"},
    {"rise", OP_RISE, 1, 1, "x"},
    {"every", OP_EVERY, 1, 1, "period"},
    {"above", OP_ABOVE, 3, 3, "x, limit, hysteresis"},
    {"below", OP_BELOW, 3, 3, "x, limit, hysteresis"},
    {"if", OP_IF, 3, 3, "condition, a, b"},
    {"min", OP_MIN, 2, MANY, "a, b, …"},
    {"max", OP_MAX, 2, MANY, "a, b, …"},
    {"abs", OP_ABS, 1, 1, "x"},
    {"limit", OP_LIMIT, 3, 3, "x, low, high"},
    {"table", OP_TABLE, 1, 1, "T1, x"},
    {"bad", OP_BAD, 1, 1, "x"},
};

/* Each parsing function returns the number of its node, or FAILED. */
struct parser {
    struct program *program;
    struct reader *reader;
    const struct entry *entry;
    struct token token;
    size_t read_to; /* the end of the token before */
    int depth;
    size_t mistake_at;
    struct error *error;
};

#define REFUSE(parser, at, ...) ((parser)->mistake_at = (at), error_set((parser)->error, __VA_ARGS__), FAILED)

const char *program_function_name(enum operation operation)
{
    for (size_t i = 0; i < COUNT(functions); i++)
        if (functions[i].operation == operation)
            return functions[i].name;
    return NULL;
}

static bool advance(struct parser *parser)
{
    parser->read_to = parser->token.to;
    const bool read = token_read(parser->entry->value, parser->read_to, &parser->token, parser->error);
    parser->mistake_at = parser->token.from;
    return read;
}

static bool sees(const struct parser *parser, const char *text)
{
    return text_is(parser->token.text, text);
}

static int unexpected(struct parser *parser, const char *expected)
{
    const char *at = parser->entry->value + parser->token.from;
    if (parser->token.kind == TOKEN_END)
        return REFUSE(parser, parser->token.from, "expected %s, but the line ends", expected);
    if (*at == ',' && parser->token.from && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]))
        return REFUSE(parser, parser->token.from, "in a gate a comma separates arguments; write a decimal point");
    return REFUSE(parser, parser->token.from, "expected %s, not \"%s\"", expected, parser->token.text);
}

static int add_node(struct parser *parser, enum operation operation, size_t from, int count, const int *operands)
{
    struct program *program = parser->program;
    if (program->node_count == GATE_NODES)
        return REFUSE(parser, from, "the gates together have more than %d operands and operators", GATE_NODES);
    if (operation >= OP_LATCH && program->memory_count == GATE_MEMORIES)
        return REFUSE(parser, from, "the gates together have more than %d functions with memory", GATE_MEMORIES);
    struct node node = {.operation = (uint8_t)operation,
                        .operand_count = (uint8_t)count,
                        .from = (uint16_t)from,
                        .to = (uint16_t)parser->read_to};
    for (int i = 0; i < count; i++) {
        if (operands[i] == FAILED)
            return FAILED;
        node.operand[i] = (uint16_t)operands[i];
    }
    if (operation >= OP_LATCH)
        node.index = (uint16_t)program->memory_count++;
    *APPEND(program->nodes, program->node_count) = node;
    return (int)program->node_count - 1;
}

static point_id use_point(struct parser *parser, const struct token *name, enum point_use use)
{
    const point_id point = settings_find_point(parser->reader, name->text, parser->error);
    if (point)
        settings_use_point(parser->reader, point, use, NULL, parser->entry->line, parser->error);
    else
        parser->mistake_at = name->from;
    return point;
}

static int parse_level(struct parser *parser, enum level level);

static int parse_nested(struct parser *parser, enum level level)
{
    if (parser->depth == GATE_NESTING)
        return REFUSE(parser, parser->token.from, "nested more than %d deep; split it into several gates",
                      GATE_NESTING);
    parser->depth++;
    const int node = advance(parser) ? parse_level(parser, level) : FAILED;
    parser->depth--;
    return node;
}

/* Reads `(T1` and returns the table's number. */
static int parse_table_name(struct parser *parser)
{
    if (!advance(parser))
        return FAILED;
    const point_id point = dictionary_find(parser->reader->dictionary, parser->token.text, NULL);
    if (!point_in(point, POINT_T, TABLES))
        return unexpected(parser, "a table, T1 to T4");
    if (!document_numbered(parser->reader->document, "T", point - POINT_T))
        return REFUSE(parser, parser->token.from, "there is no section [%s]", point_name(point).text);
    return !advance(parser) ? FAILED : sees(parser, ",") ? point - POINT_T : unexpected(parser, "\",\"");
}

static int parse_arguments(struct parser *parser, const struct function *function, size_t from)
{
    const int table = function->operation == OP_TABLE ? parse_table_name(parser) : 0;
    int operands[3] = {FAILED, FAILED, FAILED}, held = 0, count = 0;
    if (table == FAILED)
        return FAILED;
    do {
        /* min and max of many are chains of two. */
        if (held == 2 && function->most == MANY) {
            operands[0] = add_node(parser, function->operation, from, 2, operands);
            held = 1;
        }
        if (++count > function->most)
            break;
        if ((operands[held++] = parse_nested(parser, LEVEL_OR)) == FAILED)
            return FAILED;
    } while (sees(parser, ","));
    if (count <= function->most && !sees(parser, ")"))
        return unexpected(parser, "\",\" or \")\"");
    if (count < function->fewest || count > function->most)
        return REFUSE(parser, from, "wrong number of arguments; it is %s(%s)", function->name, function->arguments);
    const int node = advance(parser) ? add_node(parser, function->operation, from, held, operands) : FAILED;
    if (node != FAILED && function->operation == OP_TABLE)
        parser->program->nodes[node].index = (uint16_t)table;
    return node;
}

static int parse_call(struct parser *parser, const struct token *name)
{
    struct nearest nearest = {.word = name->text};
    for (size_t i = 0; i < COUNT(functions); i++) {
        if (text_is(name->text, functions[i].name))
            return parse_arguments(parser, &functions[i], name->from);
        nearest_offer(&nearest, functions[i].name);
    }
    return REFUSE(parser, name->from, "there is no function \"%s\"%s", name->text, nearest_hint(&nearest));
}

static int parse_operand(struct parser *parser)
{
    const struct token token = parser->token;
    if (sees(parser, "(")) {
        const int node = parse_nested(parser, LEVEL_OR);
        if (node != FAILED && !sees(parser, ")"))
            return unexpected(parser, "\")\"");
        return node != FAILED && advance(parser) ? node : FAILED;
    }
    const bool keyword =
        sees(parser, "and") || sees(parser, "or") || sees(parser, "xor") || sees(parser, "not") || sees(parser, "when");
    if (keyword || (token.kind != TOKEN_NUMBER && token.kind != TOKEN_WORD))
        return unexpected(parser, "a point, a number or \"(\"");
    if (!advance(parser))
        return FAILED;
    if (token.kind == TOKEN_WORD && sees(parser, "("))
        return parse_call(parser, &token);
    const point_id point = token.kind == TOKEN_WORD ? use_point(parser, &token, USE_READ) : POINT_NONE;
    if (token.kind == TOKEN_WORD && !point)
        return FAILED;
    const int node = add_node(parser, point ? OP_POINT : OP_NUMBER, token.from, 0, NULL);
    if (node != FAILED) {
        parser->program->nodes[node].index = point;
        parser->program->nodes[node].number = token.number;
    }
    return node;
}

static const struct binary *binary_at(const struct parser *parser, enum level level)
{
    for (size_t i = 0; i < COUNT(binaries); i++)
        if (binaries[i].level == level && sees(parser, binaries[i].text))
            return &binaries[i];
    return NULL;
}

static int parse_level(struct parser *parser, enum level level)
{
    const size_t from = parser->token.from;
    if ((level == LEVEL_NOT && sees(parser, "not")) || (level == LEVEL_SIGN && sees(parser, "-"))) {
        const int operand = parse_nested(parser, level);
        return operand == FAILED ? FAILED
                                 : add_node(parser, level == LEVEL_NOT ? OP_NOT : OP_NEGATE, from, 1, &operand);
    }
    if (level == LEVEL_SIGN)
        return parse_operand(parser);
    int left = parse_level(parser, level + 1);
    for (const struct binary *binary; left != FAILED && (binary = binary_at(parser, level));) {
        const int right = advance(parser) ? parse_level(parser, level + 1) : FAILED;
        if (right == FAILED)
            return FAILED;
        if (level == LEVEL_COMPARE && binary_at(parser, level))
            return REFUSE(parser, parser->token.from, "comparisons do not chain; join them with \"and\"");
        left = add_node(parser, binary->operation, from, 2, (int[]){left, right});
    }
    return left;
}

static int parse_target(struct parser *parser, struct gate *gate)
{
    if (!advance(parser))
        return FAILED;
    if (parser->token.kind != TOKEN_WORD)
        return unexpected(parser, "a point to write");
    const point_id target = use_point(parser, &parser->token, USE_MENTION);
    if (!target || !dictionary_may_write(parser->reader->dictionary, target, parser->error) || !advance(parser))
        return FAILED;
    gate->target = target;
    gate->target_traits = point_family(target)->traits;
    gate->conditional = sees(parser, "when");
    return !gate->conditional ? 0 : advance(parser) ? parse_level(parser, LEVEL_OR) : FAILED;
}

bool program_parse(struct program *program, struct gate *gate, struct reader *reader, size_t *offset,
                   struct error *error)
{
    struct parser parser = {.program = program, .reader = reader, .entry = gate->entry, .error = error};
    gate->first = (uint16_t)program->node_count;
    const int result = advance(&parser) ? parse_level(&parser, LEVEL_OR) : FAILED;
    int condition = result != FAILED && sees(&parser, "->") ? parse_target(&parser, gate) : result;
    if (condition != FAILED && parser.token.kind != TOKEN_END)
        condition = unexpected(&parser, !gate->target       ? "an operator or \"->\""
                                        : gate->conditional ? "an operator"
                                                            : "\"when\"");
    gate->end = (uint16_t)program->node_count;
    gate->result = (uint16_t)result;
    gate->condition = (uint16_t)condition;
    *offset = parser.mistake_at;
    return condition != FAILED;
}
