#include "comms/promos/memory.h"

#include "comms/promos/telegram.h"

enum { BAFALLM = 0xFEC9 };

static const struct region {
    int address, first, count, size;
    enum cell_kind kind;
} regions[] = {
    {0xD61A, POINT_AD, ANALOG_INPUTS, REAL_SIZE, CELL_REAL},
    {0x9380, POINT_TUP + HOT_WATER_LOOPS, 1, REAL_SIZE, CELL_REAL},
    {0xD001, POINT_REGTUV, 1, 1, CELL_SWITCH},
    {0xF26C, POINT_C, COUNTERS, 2, CELL_COUNT}, /* CTCPOM */
};

static const struct pointers {
    int pointer, step, first, count;
} pointers[] = {
    {0x0001, 1, POINT_AD, ANALOG_INPUTS},           {0x0101, 0x100, POINT_TUP, HOT_WATER_LOOPS + 1},
    {0x2101, 0x100, POINT_VEKV, FOUR_POINT_LOOPS},  {0x2102, 0x100, POINT_TEKV, FOUR_POINT_LOOPS},
    {0x2103, 0x100, POINT_POSKR, FOUR_POINT_LOOPS}, {0x2109, 0x100, POINT_DTEKV, FOUR_POINT_LOOPS},
    {0x3145, 0x100, POINT_UT_UTL, HEATING_LOOPS},
};

point_id pointer_point(int pointer)
{
    for (const struct pointers *row = pointers; row < pointers + COUNT(pointers); row++) {
        const int past = pointer - row->pointer;
        if (past >= 0 && past % row->step == 0 && past / row->step < row->count)
            return point_at(row->first, past / row->step);
    }
    return POINT_NONE;
}

int point_pointer(point_id point)
{
    for (const struct pointers *row = pointers; row < pointers + COUNT(pointers); row++)
        if (point_in(point, row->first, row->count))
            return row->pointer + (point - row->first) * row->step;
    return -1;
}

int point_address(point_id point)
{
    for (const struct region *region = regions; region < regions + COUNT(regions); region++)
        if (point_in(point, region->first, region->count))
            return region->address + (point - region->first) * region->size;
    return -1;
}

static struct cell cell_in(const struct region *region, int address)
{
    const int past = address - region->address, skipped = past % region->size;
    if (past < 0 || past >= region->count * region->size)
        return (struct cell){0};
    return (struct cell){point_at(region->first, past / region->size), region->kind, region->size, skipped,
                         address - skipped + region->size};
}

struct cell cell_at(int address, point_id meter)
{
    /* Energy, volume, power and flow, and then the two temperatures. */
    const struct region buffer[] = {{BAFALLM, meter, 4, 4, CELL_METER}, {BAFALLM + 16, meter + 4, 2, 2, CELL_METER}};
    struct cell cell = {pointer_point(address), CELL_REAL, REAL_SIZE, 0, address + 1};
    for (size_t i = 0; i < COUNT(regions) && !cell.point; i++)
        cell = cell_in(&regions[i], address);
    for (size_t i = 0; i < COUNT(buffer) && !cell.point && meter; i++)
        cell = cell_in(&buffer[i], address);
    return cell;
}
