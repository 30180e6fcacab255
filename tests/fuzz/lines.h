/* Mutates a text by its lines. A byte changed anywhere mostly spoils a keyword, and the reader stops there. */
#pragma once

#include "core/random.h"
#include "tests/fuzz/fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

struct span {
    size_t from, to;
};

/* With its line end. */
static inline struct span any_line(const uint8_t *data, size_t size, struct random *random)
{
    struct span line;
    line.from = line.to = (size_t)random_below(random, (int)size);
    while (line.from > 0 && data[line.from - 1] != '\n')
        line.from--;
    while (line.to < size && data[line.to++] != '\n')
        continue;
    return line;
}

static inline struct span last_word(const uint8_t *data, struct span line)
{
    struct span word = {line.to, line.to};
    if (word.to > line.from && data[word.to - 1] == '\n')
        word.from = --word.to;
    while (word.from > line.from && data[word.from - 1] != ' ')
        word.from--;
    return word;
}

static inline size_t replace_span(uint8_t *data, size_t size, size_t room, struct span old, const uint8_t *new,
                                  size_t length)
{
    const size_t result = size - (old.to - old.from) + length;
    if (result > room)
        return size;
    memmove(data + old.from + length, data + old.to, size - old.to);
    memcpy(data + old.from, new, length);
    return result;
}

static inline size_t mutate_lines(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    enum { DROP_LINE, COPY_LINE, COPY_WORD, CHANGE_WORD, NEW_WORD, ANY_BYTES, WAYS };
    struct random random = {seed};
    const int way = random_below(&random, WAYS);
    if (way == ANY_BYTES || size == 0)
        return LLVMFuzzerMutate(data, size, room);
    const struct span line = any_line(data, size, &random), other = any_line(data, size, &random);
    const struct span word = last_word(data, line);
    const struct span taken = way == COPY_LINE ? other : way == COPY_WORD ? last_word(data, other) : word;
    uint8_t piece[256];
    size_t length = way == NEW_WORD || taken.to - taken.from > sizeof piece ? 0 : taken.to - taken.from;
    memcpy(piece, data + taken.from, length);
    if (way == DROP_LINE)
        return replace_span(data, size, room, line, piece, 0);
    if (way == COPY_LINE)
        return replace_span(data, size, room, (struct span){line.from, line.from}, piece, length);
    if (way != COPY_WORD)
        length = LLVMFuzzerMutate(piece, length, length + 24 < sizeof piece ? length + 24 : sizeof piece);
    return replace_span(data, size, room, word, piece, length);
}
