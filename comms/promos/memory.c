#include "comms/promos/memory.h"

#include "comms/promos/telegram.h"

struct region {
    int address, first, count, size;
    enum cell_kind kind;
};

/* The original's addresses. Each row runs from the named point to the end of its family. */
static const struct named_region {
    int address;
    const char *first;
    int size;
    enum cell_kind kind;
} regions[] = {
    {0xD61A, "AD1", REAL_SIZE, CELL_REAL},
    {0x9380, "TUP9", REAL_SIZE, CELL_REAL},
    {0x9383, "TUV_SPARE2", REAL_SIZE, CELL_REAL},
    {0xD001, "REGTUV", 1, CELL_SWITCH},
    {0xF26C, "c1", 2, CELL_COUNT}, /* CTCPOM */
};

static const struct pointers {
    int pointer, step;
    const char *first;
} pointers[] = {
    {0x0001, 1, "AD1"},        {0x0101, 0x100, "TUP1"},   {0x2101, 0x100, "VEKV1"},  {0x2102, 0x100, "TEKV1"},
    {0x2103, 0x100, "POSKR1"}, {0x2104, 0x100, "MAXUT1"}, {0x2105, 0x100, "MINUT1"}, {0x2106, 0x100, "TUT11"},
    {0x2107, 0x100, "TUT21"},  {0x2108, 0x100, "TUT31"},  {0x2109, 0x100, "DTEKV1"}, {0x3145, 0x100, "UT_UTL1"},
    {0x0902, 1, "TUV_SPARE2"},
};

static int count_from(point_id first)
{
    const struct family *family = point_family(first);
    return family->first + family->count - first;
}

static struct region region_of(const struct named_region *named)
{
    const point_id first = point_by_name(named->first);
    return (struct region){named->address, first, count_from(first), named->size, named->kind};
}

point_id pointer_point(int pointer)
{
    for (const struct pointers *row = pointers; row < pointers + COUNT(pointers); row++) {
        const int past = pointer - row->pointer;
        if (past < 0 || past % row->step)
            continue;
        const point_id first = point_by_name(row->first);
        if (past / row->step < count_from(first))
            return point_at(first, past / row->step);
    }
    return POINT_NONE;
}

int point_pointer(point_id point)
{
    for (const struct pointers *row = pointers; row < pointers + COUNT(pointers); row++) {
        const point_id first = point_by_name(row->first);
        if (point_in(point, first, count_from(first)))
            return row->pointer + (point - first) * row->step;
    }
    return -1;
}

int point_address(point_id point)
{
    for (size_t i = 0; i < COUNT(regions); i++) {
        const struct region region = region_of(&regions[i]);
        if (point_in(point, region.first, region.count))
            return region.address + (point - region.first) * region.size;
    }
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
    /* Energy, volume, power and flow, the two temperatures, and the status of them all. */
    const struct region buffer[] = {{BAFALLM, meter, 4, 4, CELL_METER},
                                    {BAFALLM + 16, meter + 4, 2, 2, CELL_METER},
                                    {BAFALLM_STATUS, meter, 1, 1, CELL_METER_STATUS}};
    struct cell cell = {pointer_point(address), CELL_REAL, REAL_SIZE, 0, address + 1};
    for (size_t i = 0; i < COUNT(regions) && !cell.point; i++) {
        const struct region region = region_of(&regions[i]);
        cell = cell_in(&region, address);
    }
    for (size_t i = 0; i < COUNT(buffer) && !cell.point && meter; i++)
        cell = cell_in(&buffer[i], address);
    return cell;
}
