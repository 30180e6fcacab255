/* Runs a plant through random sensor, link, clock and restart faults, and prints what went wrong as JSON.
 * Arguments: the plant file, a state folder and the number of days. Loop n's interlock must follow input n. */
#include "core/random.h"
#include "regulator/retained.h"
#include "ui/world/simulation.h"

#include <malloc.h>
#include <stdlib.h>

enum { SCANS_IN_HOUR = HOUR_MS / SCAN_MS, LOOPS = 20, REACTION_SCANS = 3 };
enum fault { SENSOR, LINK, INTERLOCK, CLOCK, RESTART, FAULTS };

static struct simulation *simulation;
static struct random dice = {10};
static int mended_at[RESTART][PHYSICAL_END], tripped_scans[LOOPS];
static double faults[FAULTS], both_ways, missed, checked;

static void restart(void)
{
    char *retained = retained_export(simulation->state, simulation->plant);
    struct state *fresh = state_create(simulation->plant, simulation->now.wall_ms);
    retained_import(fresh, simulation->plant, retained);
    *simulation->state = *fresh;
    simulation->field = (struct field){0};
    free(fresh);
    free(retained);
}

static void set_fault(enum fault fault, int which, bool on)
{
    if (fault == SENSOR)
        simulation->rig.broken[POINT_AD + which] = on;
    else if (fault == LINK)
        simulation->rig.cut[which] = on;
    else
        rig_set(&simulation->rig, point_at(POINT_I, which), on);
}

/* About one an hour. A sensor stays broken for up to two days, the rest for up to an hour. */
static void meddle(int scan)
{
    const int counts[] = {29, simulation->plant->io.device_count, LOOPS};
    for (int fault = SENSOR; fault <= INTERLOCK; fault++)
        for (int which = 0; which < counts[fault]; which++)
            if (mended_at[fault][which] <= scan)
                set_fault((enum fault)fault, which, false);
    if (random_below(&dice, SCANS_IN_HOUR / 7))
        return;
    const enum fault fault = (enum fault)random_below(&dice, FAULTS);
    faults[fault]++;
    if (fault == RESTART) {
        restart();
    } else if (fault == CLOCK) {
        simulation->now.wall_ms += (int64_t)(random_below(&dice, 2 * HOUR_MS / SECOND_MS) - 3600) * SECOND_MS;
    } else {
        const int which = random_below(&dice, counts[fault]);
        mended_at[fault][which] = scan + random_below(&dice, SCANS_IN_HOUR * (fault == SENSOR ? 48 : 1));
        set_fault(fault, which, true);
    }
}

static void inspect(void)
{
    const double *output = simulation->field.output, *terminals = simulation->rig.terminals;
    for (int i = 0; i < LOOPS; i++) {
        const struct servo_settings *servo = simulation->plant->loops.views[i].servo;
        both_ways += servo->valve[1] && ((output[servo->valve[0]] && output[servo->valve[1]]) ||
                                         (terminals[servo->valve[0]] && terminals[servo->valve[1]]));
        /* A link that has just been cut hides the contact until its time-out, 4 s. */
        const bool hidden = simulation->rig.cut[simulation->plant->io.channel[POINT_I + i].device] &&
                            !is_bad(simulation->state->image.value[POINT_I + i]);
        tripped_scans[i] = terminals[POINT_I + i] && !hidden ? tripped_scans[i] + 1 : 0;
        checked += tripped_scans[i] > REACTION_SCANS;
        missed +=
            tripped_scans[i] > REACTION_SCANS && (output[servo->valve[0]] || (servo->pump && output[servo->pump]));
    }
}

static double heap_mb(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd) / 1e6;
}

int main(int count, char **words)
{
    struct project project;
    struct weather weather;
    struct error error;
    if (count < 4 || !project_load(&project, words[1]) || !project_weather(&project, words[4], NULL, &weather))
        return 1;
    const int scans = (int)strtol(words[3], NULL, 10) * 24 * SCANS_IN_HOUR;
    const int64_t from_s = clock_unix(&(struct civil){.year = 2026, .month = 1, .day = 1});
    struct store *store = store_open(words[2], STORE_SIMULATION, &error);
    double early_mb = 0, late_mb = 0, coldest = INFINITY;
    simulation = simulation_create(project.plant, &project.model, &weather, from_s);
    simulation_record(simulation, store, from_s);
    for (int scan = 0; scan < scans; scan++) {
        if (scan % 7 == 0)
            meddle(scan);
        simulation_step(simulation);
        inspect();
        double *peak = scan < scans / 2 ? &early_mb : &late_mb;
        *peak = scan % SCANS_IN_HOUR ? *peak : fmax(*peak, heap_mb());
    }
    for (int i = 0; i < HEATING_LOOPS; i++)
        coldest = fmin(coldest, simulation->rig.model.circuits[i].score.coldest);
    printf("{\"faults\": [%g, %g, %g, %g, %g], \"both_ways\": %g, \"missed\": %g, \"checked\": %.0f, \"coldest\": %g, "
           "\"early_mb\": %g, \"late_mb\": %g}\n",
           faults[0], faults[1], faults[2], faults[3], faults[4], both_ways, missed, checked, coldest, early_mb,
           late_mb);
    simulation_free(simulation);
    return !store_close(store, &error);
}
