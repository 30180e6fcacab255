#include "comms/map.h"

#include <pthread.h>

static const struct {
    int first, slot;
} places[] = {
    {POINT_AD, 0},       {POINT_DA, 100}, {POINT_C, 200},  {POINT_O, 300},  {POINT_I, 400},  {POINT_B_CTC, 700},
    {POINT_TAUOUT, 800}, {POINT_L, 1000}, {POINT_Y, 1250}, {POINT_N, 1500}, {POINT_Z, 1750}, {POINT_U, 2000},
    {POINT_T, 2050},     {POINT_K, 2100}, {POINT_R, 2200}, {POINT_P, 2500}, {POINT_F, 2600}, {POINT_SPARE, 2460},
};

int map_slot(point_id point)
{
    const int first = point_family(point)->first;
    if (point >= POINT_SLOTTED)
        return first ? FIRST_SLOT + point - POINT_SLOTTED : -1;
    for (size_t i = 0; i < COUNT(places); i++)
        if (places[i].first == first)
            return places[i].slot + point - first;
    return -1;
}

static point_id by_slot[MAP_SLOTS];

static void fill(void)
{
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (map_slot(point) >= 0)
            by_slot[map_slot(point)] = point;
}

point_id map_point(int slot)
{
    static pthread_once_t filled = PTHREAD_ONCE_INIT;
    pthread_once(&filled, fill);
    return slot >= 0 && slot < MAP_SLOTS ? by_slot[slot] : POINT_NONE;
}
