/* The gates of a plant, parsed. A gate's nodes lie in a row, each after its operands. */
#pragma once

#include "core/settings/settings.h"
#include "gates/table.h"

enum {
    GATE_NESTING = 32,    /* of brackets and functions */
    GATE_NODES = 20000,   /* operands and operators of all gates together */
    GATE_MEMORIES = 2000, /* functions with memory, likewise */
    GATE_WORDS = (GATES + 63) / 64,
};

enum operation {
    OP_NUMBER,
    OP_POINT,
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_IF,
    OP_MIN,
    OP_MAX,
    OP_ABS,
    OP_LIMIT,
    OP_TABLE,
    /* From here on the result is 0 or 1. */
    OP_OR,
    OP_XOR,
    OP_AND,
    OP_NOT,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_BAD,
    /* From here on there is memory. */
    OP_LATCH,
    OP_DELAY,
    OP_PULSE,
    OP_RISE,
    OP_EVERY,
    OP_ABOVE,
    OP_BELOW,
};

struct node {
    double number;
    uint16_t operand[3];
    uint16_t index;    /* of its point, table or memory */
    uint16_t from, to; /* its text within the gate's */
    uint8_t operation;
    uint8_t operand_count;
    bool passes_bad; /* no bad() and no function with memory lies between it and the gate's result or `when` */
    bool feedback;   /* and it reads a point of the gate's own cycle */
};

struct gate {
    const struct entry *entry; /* NULL if the gate is not defined */
    uint16_t first, end;       /* nodes */
    uint16_t result, condition;
    bool conditional;
    bool cyclic; /* a bad result can come round to it again */
    point_id target;
    unsigned target_traits;
};

/* An R point or a masked input that lies in a cycle. */
struct cycle_cell {
    point_id point;
    point_id writer; /* a gate of that cycle */
};

struct program {
    struct gate gates[GATES]; /* L1 to L250, then Y1 to Y250 */
    int gate_count;
    struct node *nodes;
    size_t node_count;
    int memory_count;
    struct table_settings tables[TABLES];

    /* A gate is worked out only when something that it reads has changed. */
    uint16_t first_reader[POINT_COUNT + 1]; /* into `readers` */
    uint16_t *readers;
    point_id *watched; /* what gates read, other than gates */
    size_t watched_count;
    uint64_t defined[GATE_WORDS], writing[GATE_WORDS];

    struct cycle_cell *cells;
    size_t cell_count;
};

/* Registers the gates' numbers and aliases. It comes first, so that any section can use them. */
void program_declare(struct program *program, struct reader *reader);

void program_read(struct program *program, struct reader *reader);
void program_free(struct program *program);

/* Parses one gate's text into the program. On failure, `*offset` is the byte where the mistake is. */
bool program_parse(struct program *program, struct gate *gate, struct reader *reader, size_t *offset,
                   struct error *error);

/* Marks the gates, reads and cells through which a bad value could circle. */
void program_find_cycles(struct program *program, const struct dictionary *dictionary);

/* "latch" for OP_LATCH, and so on; NULL for what is not a function. */
const char *program_function_name(enum operation operation);

/* How many earlier nodes of the gate have the same operation. With that, it names a memory across edits. */
int program_ordinal(const struct program *program, int number, int node);
