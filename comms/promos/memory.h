/* The addresses and pointers of the original's bank 40h that the manual makes known. */
#pragma once

#include "core/process/points.h"

enum { BAFALLM = 0xFEC9, BAFALLM_VALUES = 6, BAFALLM_STATUS = BAFALLM + 20 };

enum cell_kind { CELL_REAL, CELL_SWITCH, CELL_COUNT, CELL_METER, CELL_METER_STATUS };

struct cell {
    point_id point; /* POINT_NONE where nothing is mapped */
    enum cell_kind kind;
    int size;
    int skipped; /* bytes of it that lie before the address */
    int next;    /* the address after it */
};

/* `meter` is the first point of the CF50 that BAFALLM shows, or POINT_NONE. */
struct cell cell_at(int address, point_id meter);

point_id pointer_point(int pointer);

/* These give -1 for a point that has none. */
int point_pointer(point_id point);
int point_address(point_id point);
