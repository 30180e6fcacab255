#include "gates/program.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static void declare(struct program *program, struct reader *reader, const struct entry *entry)
{
    const size_t length = strcspn(entry->key, " \t");
    const char *alias = entry->key + length + strspn(entry->key + length, " \t");
    struct label number;
    struct error error;
    text_format(number.text, sizeof number.text, "%.*s", (int)length, entry->key);
    const point_id point = point_by_name(number.text);
    if (!point_in(point, POINT_L, GATES)) {
        problem_error_at(reader->problems, entry->line, 1,
                         "a gate begins with its number, L1 to L%d or Y1 to Y%d, not \"%s\"", GATES_IN_BANK,
                         GATES_IN_BANK, number.text);
        return;
    }
    struct gate *gate = &program->gates[point - POINT_L];
    if (gate->entry) {
        problem_error_at(reader->problems, entry->line, 1, "%s is already on line %d", point_name(point).text,
                         gate->entry->line);
        return;
    }
    gate->entry = entry;
    program->gate_count++;
    reader->dictionary->info[point].line = entry->line;
    if (*alias && !dictionary_add_alias(reader->dictionary, point, alias, &error))
        problem_error_at(reader->problems, entry->line, (int)(alias - entry->key) + 1, "%s", error.text);
}

void program_declare(struct program *program, struct reader *reader)
{
    struct section *section = document_section(reader->document, "gates");
    for (size_t i = 0; section && i < section->count; i++)
        declare(program, reader, &section->entries[i]);
    if (section)
        settings_skip(section);
}

static void read_gate(struct program *program, struct reader *reader, int number)
{
    struct gate *gate = &program->gates[number];
    struct point_info *info = reader->dictionary->info;
    struct error error;
    size_t offset;
    if (!program_parse(program, gate, reader, &offset, &error)) {
        const char *text = gate->entry->value;
        problem_error_at(reader->problems, gate->entry->line,
                         gate->entry->column + text_width(text) - text_width(text + offset), "%s: %s",
                         point_name(point_at(POINT_L, number)).text, error.text);
        gate->end = gate->first;
        return;
    }
    const struct node *result = &program->nodes[gate->result];
    info[POINT_L + number].logical =
        result->operation >= OP_OR ||
        (result->operation == OP_POINT && (point_has(result->index, TRAIT_BINARY) || info[result->index].logical));
    program->defined[number / 64] |= UINT64_C(1) << number % 64;
    if (gate->target) {
        info[gate->target].writer = point_at(POINT_L, number);
        program->writing[number / 64] |= UINT64_C(1) << number % 64;
    }
}

/* A negation changes with its gate, so both have the same readers. */
static point_id source_of(const struct node *node)
{
    return point_in(node->index, POINT_N, GATES) ? point_at(POINT_L, node->index - POINT_N) : node->index;
}

static void index_readers(struct program *program)
{
    uint16_t *first = program->first_reader;
    for (int number = 0; number < GATES; number++)
        for (int i = program->gates[number].first; i < program->gates[number].end; i++)
            if (program->nodes[i].operation == OP_POINT)
                first[source_of(&program->nodes[i])]++;
    for (int point = 1; point <= POINT_COUNT; point++) {
        if (first[point] && !point_in((point_id)point, POINT_L, GATES))
            *APPEND(program->watched, program->watched_count) = (point_id)point;
        first[point] = (uint16_t)(first[point] + first[point - 1]);
    }
    /* Each entry now marks the end of its point's readers, and filling backwards brings it to their start. */
    program->readers = allocate(first[POINT_COUNT], sizeof *program->readers);
    for (int number = 0; number < GATES; number++)
        for (int i = program->gates[number].first; i < program->gates[number].end; i++)
            if (program->nodes[i].operation == OP_POINT)
                program->readers[--first[source_of(&program->nodes[i])]] = (uint16_t)number;
}

void program_read(struct program *program, struct reader *reader)
{
    for (int i = 0; i < TABLES; i++)
        table_read(&program->tables[i], reader, document_numbered(reader->document, "T", i));
    for (int number = 0; number < GATES; number++)
        if (program->gates[number].entry)
            read_gate(program, reader, number);
    index_readers(program);
    program_find_cycles(program, reader->dictionary);
}

void program_free(struct program *program)
{
    free(program->nodes);
    free(program->readers);
    free(program->watched);
    free(program->cells);
}

int program_ordinal(const struct program *program, int number, int node)
{
    int ordinal = 0;
    for (int i = program->gates[number].first; i < node; i++)
        ordinal += program->nodes[i].operation == program->nodes[node].operation;
    return ordinal;
}
