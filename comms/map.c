#include "comms/map.h"

#include <pthread.h>

static const struct {
    int first, slot;
} places[] = {
    {POINT_AD, 0},        {POINT_DA, 100},       {POINT_C, 200},          {POINT_O, 300},
    {POINT_I, 400},       {POINT_B_CTC, 700},    {POINT_TAUOUT, 800},     {POINT_L, 1000},
    {POINT_Y, 1250},      {POINT_N, 1500},       {POINT_Z, 1750},         {POINT_U, 2000},
    {POINT_T, 2050},      {POINT_K, 2100},       {POINT_R, 2200},         {POINT_P, 2500},
    {POINT_F, 2600},      {POINT_H, 2900},       {POINT_TVP, 3000},       {POINT_UT_UTL, 3010},
    {POINT_UTL_JE, 3020}, {POINT_UT_ROOM, 3030}, {POINT_UT_ON, 3040},     {POINT_UT_VALVE, 3050},
    {POINT_UT_SUN, 3060}, {POINT_TUP, 3100},     {POINT_TUV_ON, 3110},    {POINT_TUV_VALVE, 3120},
    {POINT_REDP, 3150},   {POINT_RED_ON, 3160},  {POINT_RED_VALVE, 3170}, {POINT_TEKV, 3200},
    {POINT_VEKV, 3210},   {POINT_POSKR, 3220},   {POINT_DTEKV, 3230},     {POINT_PL, 3300},
    {POINT_TAL, 3330},    {POINT_TAP, 3360},     {POINT_REGTV, 3400},     {POINT_REGTUV, 3401},
    {POINT_REGRED, 3402}, {POINT_SUN_AZ, 3410},  {POINT_SUN_EL, 3411},    {POINT_SECOND, 3420},
    {POINT_MINUTE, 3421}, {POINT_HOUR, 3422},    {POINT_DAY, 3423},       {POINT_WEEKDAY, 3424},
    {POINT_MONTH, 3425},  {POINT_YEAR, 3426},    {POINT_FAULTS, 3430},
};

int map_slot(point_id point)
{
    const int first = point_family(point)->first;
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
