/* How the readings of one moment are stored in a row of the fine bank.
 *
 * A plain row has a JSON array of millionths in `readings`. Packed rows come in runs, whose last row holds the codes of
 * them all in `codes`: SQLite then keeps those on pages of their own, which it frees without writing them again, and
 * pruning takes that row last. `ahead` is the seconds to that row, and `first` the place of a row's own first code.
 * A code is 28 bits, highest first, and covers -68 to 200. For any other value it is 0, and `readings` is a JSON
 * object that has the value under its slot's number, unless it is bad. */
#pragma once

#include "db/sqlite/query.h"

#define CODE_BIAS 68000001
#define AS_TEXT(number) #number
#define NUMBER_TEXT(number) AS_TEXT(number)

/* SQL, for a row `s` of the table sample and a row `l` of slot. SQLite has no function that reads a byte. */
#define SLOT_NUMBER "(substr(l.path, 3) + 0)"
#define HEX_ROW(a) a "1" a "2" a "3" a "4" a "5" a "6" a "7" a "8" a "9" a "A" a "B" a "C" a "D" a "E" a "F"
#define HEX_ROWS(a, b, c) a "0" HEX_ROW(a) b "0" HEX_ROW(b) c "0" HEX_ROW(c)
#define BYTES_FROM_1                                                                                                   \
    "x'" HEX_ROW("0") HEX_ROWS("1", "2", "3") HEX_ROWS("4", "5", "6") HEX_ROWS("7", "8", "9") HEX_ROWS("A", "B", "C")  \
        HEX_ROWS("D", "E", "F") "'"
#define CODE_NUMBER "(s.first + " SLOT_NUMBER ")"
#define CODE_BYTE(n) "instr(" BYTES_FROM_1 ", substr(c.codes, " CODE_NUMBER " * 7 / 2 + " #n ", 1))"
#define CODE_WORD "(((" CODE_BYTE(1) " * 256 + " CODE_BYTE(2) ") * 256 + " CODE_BYTE(3) ") * 256 + " CODE_BYTE(4) ")"
#define CODE "(" CODE_WORD " >> (4 - " CODE_NUMBER " % 2 * 4) & 0xFFFFFFF)"
#define JOIN_CODES " LEFT JOIN sample c ON c.time = s.time + s.ahead"
#define SAMPLE_READING                                                                                                 \
    "iif(s.first IS NULL, json_extract(s.readings, l.path), coalesce(nullif(" CODE                                     \
    ", 0) - " NUMBER_TEXT(CODE_BIAS) ", json_extract(s.readings, '$.' || " SLOT_NUMBER "))) / 1e6"

static inline size_t codes_size(size_t count)
{
    return (count * 7 + 1) / 2;
}

/* Into bytes that began as zeros. Returns false, and leaves the code 0, if the value has none. */
bool codes_put(uint8_t *codes, size_t place, double value);

/* Values that have no code, or lie past the end, are NaN. */
void codes_read(const uint8_t *codes, size_t size, size_t first, double *values, size_t count);

/* Writes a value in millionths, as JSON. */
void readings_append(sqlite3_str *json, double value);

/* Sets those of the first values that a JSON array or object gives. */
void readings_parse(const char *json, double *values, size_t count);
