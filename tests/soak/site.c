#include "tests/soak/site.h"

#include "tests/soak/boiler_room.h"

#include <stdlib.h>

enum { THREE_POINT = 12, PUMPS = 16, ANALOG = 8, MOVED_PUMP = 8, FAR_ADDRESS = 60 };

const char *const module_names[MODULES] = {"sensors_a", "sensors_b", "contacts",    "relays_a", "relays_b",  "analog",
                                           "spare",     "hung",      "room_inputs", "burners",  "room_pumps"};

static void wire_at(struct site *site, point_id point, enum module_id module, int address, bool in_use)
{
    site->terminals[site->count++] = (struct terminal){point, module, address, in_use};
}

void site_wire(struct site *site, point_id point, enum module_id module)
{
    int address = 0;
    for (const struct terminal *other = site->terminals; other < site->terminals + site->count; other++)
        if (other->module == module && other->address < FAR_ADDRESS)
            address += point_is_analog(other->point) && site_sensor_scale(other->point) == 0 ? 2 : 1;
    wire_at(site, point, module, address, true);
}

static void wire_valves(struct site *site)
{
    static const enum module_id pairs[][2] = {{MODULE_RELAYS_A, MODULE_RELAYS_A},
                                              {MODULE_RELAYS_A, MODULE_RELAYS_B},
                                              {MODULE_RELAYS_B, MODULE_RELAYS_B},
                                              {MODULE_RELAYS_B, MODULE_RELAYS_A}};
    for (int i = 0; i < 2 * THREE_POINT; i++) {
        if (i == 0) /* one module, but two requests */
            wire_at(site, POINT_O, MODULE_RELAYS_A, FAR_ADDRESS, true);
        else
            site_wire(site, point_at(POINT_O, i), pairs[i / 2 % 4][i % 2]);
    }
    for (int i = 0; i < ANALOG; i++)
        site_wire(site, point_at(POINT_DA, i), MODULE_ANALOG);
}

void site_init(struct site *site)
{
    *site = (struct site){.pump_charged = -1};
    for (int i = 0; i < SENSORS; i++)
        site_wire(site, point_at(POINT_AD, i), i % 2 ? MODULE_SENSORS_B : MODULE_SENSORS_A);
    for (int i = 0; i < METERS; i++)
        site_wire(site, point_at(POINT_C, i), MODULE_CONTACTS);
    for (int i = 0; i < LOOPS; i++)
        wire_at(site, point_at(POINT_I, i), MODULE_CONTACTS, i, true);
    wire_valves(site);
    for (int i = 0; i < PUMPS; i++)
        if (i != MOVED_PUMP)
            site_wire(site, point_at(POINT_O, 2 * THREE_POINT + i), i % 2 ? MODULE_RELAYS_B : MODULE_RELAYS_A);
    /* A pump, a fan and a damper. */
    const point_id movable[MOVABLE] = {POINT_O + 2 * THREE_POINT + MOVED_PUMP, POINT_O + 40, POINT_DA + ANALOG};
    for (int i = 0; i < MOVABLE; i++) {
        site->movable[i] = site->count;
        site_wire(site, movable[i], (enum module_id)(MODULE_RELAYS_A + i));
        wire_at(site, movable[i], MODULE_SPARE, i, false);
    }
    boiler_room_wire(site);
    wire_at(site, POINT_AD + SENSORS, MODULE_HUNG, 0, false);
    for (int i = 0; i < HEATING_LOOPS; i++) {
        site->room[i] = 21;
        site->water[i] = 55;
    }
}

void site_toggle_hung(struct site *site)
{
    site->terminals[site->count - 1].in_use ^= true;
}

/* Floats are slow to decode, so only the outdoor sensor and the first flow, room and water sensors send them. */
double site_sensor_scale(point_id point)
{
    const int number = point - POINT_AD + 1;
    if (number > 25)
        return 0.01;
    return number == 1 || number % HEATING_LOOPS == 2 ? 0 : 0.1;
}

/* Backwards, so that a device which comes or goes changes the others' numbers. The links are never opened. */
static void print_devices(const struct site *site, FILE *out)
{
    for (int module = MODULES - 1; module >= 0; module--) {
        bool used = false;
        for (int i = 0; i < site->count; i++)
            used |= site->terminals[i].in_use && (int)site->terminals[i].module == module;
        if (used)
            fprintf(out, "[device %s]\ndriver = modbus\nlink = tcp://127.0.0.1:%d\nunit = %d\nperiod = 500ms\n%s",
                    module_names[module], 1 + (module == MODULE_ANALOG ? MODULE_RELAYS_B : module), 1 + module,
                    module == MODULE_HUNG ? "answer_time = 10s\n" : "");
    }
}

static void print_terminal(const struct terminal *terminal, FILE *out)
{
    static const struct {
        int first, count;
        const char *area, *keys;
    } kinds[] = {
        {POINT_AD, ANALOG_INPUTS, "input", ""},         {POINT_C, 1, "input", "format = uint16\n"},
        {POINT_C + 1, 1, "input", "format = uint32\n"}, {POINT_I, BINARY_INPUTS, "discrete", ""},
        {POINT_O, BINARY_OUTPUTS, "coil", ""},          {POINT_DA, ANALOG_OUTPUTS, "holding", "scale = 0.1\n"},
    };
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (point_in(terminal->point, kinds[i].first, kinds[i].count))
            fprintf(out, "[%s]\ndevice = %s\naddress = %s %d\n%s", point_name(terminal->point).text,
                    module_names[terminal->module], kinds[i].area, terminal->address, kinds[i].keys);
    if (point_is_analog(terminal->point) && site_sensor_scale(terminal->point) > 0)
        fprintf(out, "format = int16\nscale = %g\n", site_sensor_scale(terminal->point));
    else if (point_is_analog(terminal->point))
        fputs("format = float32\n", out);
}

static void print_loops(const struct site *site, FILE *out)
{
    for (int n = 1; n <= HEATING_LOOPS; n++) {
        fprintf(out,
                "[ut%d]\noutdoor = AD1\nflow = AD%d\nroom_sensor = AD%d\nroom = %g\nvalve = o%d o%d\npump = o%d\n"
                "setback = U1\ninterlock = i%d\n%s",
                n, 1 + n, 9 + n, site->room[n - 1], 2 * n - 1, 2 * n, 24 + n, n, boiler_room_consumer_keys(n - 1));
        fprintf(out, "[tuv%d]\nsensor = AD%d\nsetpoint = %g\npump = o%d\ninterlock = h%d\n%s", n, 17 + n,
                site->water[n - 1], 32 + n, 8 + n, boiler_room_consumer_keys(HEATING_LOOPS + n - 1));
        if (n <= THREE_POINT - HEATING_LOOPS)
            fprintf(out, "valve = o%d o%d\ntravel = %ds\n", 15 + 2 * n, 16 + 2 * n, n % 2 ? 120 : 60);
        else if (HEATING_LOOPS + n - 1 != site->pump_charged)
            fprintf(out, "valve = DA%d\n", n - 4);
    }
    for (int n = 1; n <= REDUCTION_LOOPS; n++)
        fprintf(out,
                "[red%d]\nsensor = AD%d\nsetpoint = 3\nvalve = DA%d\ninterlock = L%d\n"
                "[rs4b%d]\noutdoor = AD1\nflow_points = 65 60 55 50\n",
                n, 25 + n, 4 + n, n, n);
    for (int n = 1; n <= TWO_STATE_LOOPS; n++) {
        if (n <= LOOPS)
            fprintf(out, "[h%d]\ninput = i%d\non_when_bad = yes\nacknowledge = %s\n", n, n,
                    n > FIRST_LATCHED && n <= FIRST_LATCHED + LATCHED ? "yes" : "no");
        else
            fprintf(out, "[h%d]\ninput = AD%d\nabove = 95\nhysteresis = 5\n", n, n - 19);
    }
}

static void print_gates(FILE *out)
{
    fputs("[gates]\nL9 = 1 -> o41\nL10 = 60 -> DA9\n", out);
    for (int n = 1; n <= REDUCTION_LOOPS; n++)
        fprintf(out, "L%d = i%d\nL%d = VEKV%d -> TUP%d when not bad(VEKV%d) and VEKV%d > 45\n", n, 16 + n, 4 + n, n,
                2 * n, n, n);
    for (int i = 10; i < GATES; i++) {
        const struct label last = point_name(point_at(POINT_L, i - 1));
        const int sensor = i % SENSORS + 1;
        fprintf(out, "%s = ", point_name(point_at(POINT_L, i)).text);
        if (i % 5 == 0)
            fprintf(out, "delay(AD%d > 40, 10s, 1m)\n", sensor);
        else if (i % 5 == 1)
            fprintf(out, "latch(%s, h%d)\n", last.text, sensor);
        else if (i % 5 == 2)
            fprintf(out, "limit(AD%d * 1.5 + %s, 0, 100)\n", sensor, last.text);
        else if (i % 5 == 3)
            fprintf(out, "pulse(%s > 50, 5s) or not i%d\n", last.text, i % LOOPS + 1);
        else
            fprintf(out, "if(bad(AD%d), 0, %s)\n", sensor, last.text);
    }
}

char *site_plant_file(const struct site *site)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        abort();
    fputs("[station]\nname = Soak\ntimezone = Europe/Prague\nmanual_timeout = 10m\n"
          "[U1]\nperiods = mon-sun 22:00-05:00\nvalue = 4\n[history]\nmax_size = 100\n",
          out);
    print_devices(site, out);
    for (int i = 0; i < site->count; i++)
        if (site->terminals[i].in_use)
            print_terminal(&site->terminals[i], out);
    print_loops(site, out);
    boiler_room_print(site, out);
    print_gates(out);
    fclose(out);
    return text;
}
