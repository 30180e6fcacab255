#include "sim/rig.h"

#include "io/condition.h"

#include <stdlib.h>
#include <string.h>

static bool is_played(const struct rig *rig, point_id point)
{
    return point < PHYSICAL_END && rig->io->channel[point].device >= 0 && rig->played[rig->io->channel[point].device];
}

static void list(point_id *points, int *count, point_id point)
{
    for (int i = 0; i < *count; i++)
        if (points[i] == point)
            return;
    if (point)
        points[(*count)++] = point;
}

static void list_source_points(struct rig *rig, const struct source_wiring *wiring)
{
    const point_id sensors[] = {wiring->sensor,       wiring->return_sensor, wiring->bottom_sensor, wiring->outdoor,
                                wiring->power_sensor, wiring->fault,         wiring->flame};
    const point_id actuators[] = {wiring->enable,
                                  wiring->second_stage,
                                  wiring->modulation,
                                  wiring->setpoint,
                                  wiring->backup,
                                  wiring->sg_ready[0],
                                  wiring->sg_ready[1],
                                  wiring->bypass[0],
                                  wiring->bypass[1],
                                  wiring->dump,
                                  wiring->charging_pumps[0],
                                  wiring->charging_pumps[1],
                                  wiring->pumps[0],
                                  wiring->pumps[1],
                                  wiring->speed,
                                  wiring->shut_off,
                                  wiring->return_valve[0],
                                  wiring->return_valve[1]};
    for (size_t i = 0; i < COUNT(sensors); i++)
        list(rig->sensors, &rig->sensor_count, sensors[i]);
    for (size_t i = 0; i < COUNT(actuators); i++)
        list(rig->actuators, &rig->actuator_count, actuators[i]);
}

void rig_list_points(struct rig *rig)
{
    const struct model_settings *settings = rig->model.settings;
    rig->sensor_count = rig->actuator_count = 0;
    list(rig->sensors, &rig->sensor_count, settings->boiler_sensor);
    for (const struct circuit_settings *circuit = settings->circuits; circuit < settings->circuits + settings->count;
         circuit++) {
        const struct wiring *wiring = &circuit->wiring;
        const point_id sensors[] = {wiring->sensor,         wiring->outdoor,        wiring->return_water,
                                    wiring->wind,           wiring->power,          wiring->irradiance,
                                    wiring->solarimeter[0], wiring->solarimeter[1], wiring->supply_sensor,
                                    wiring->flow_switch,    wiring->flow_meter};
        const point_id actuators[] = {wiring->valve[0], wiring->valve[1], circuit->pumps[0], circuit->pumps[1],
                                      wiring->circulation};
        for (size_t i = 0; i < COUNT(sensors); i++)
            list(rig->sensors, &rig->sensor_count, sensors[i]);
        for (size_t i = 0; i < COUNT(wiring->rooms); i++)
            list(rig->sensors, &rig->sensor_count, wiring->rooms[i]);
        for (size_t i = 0; i < COUNT(actuators); i++)
            list(rig->actuators, &rig->actuator_count, actuators[i]);
    }
    for (int i = 0; i < settings->room.count; i++)
        list_source_points(rig, &settings->room.sources[i].wiring);
    for (const struct twin_wiring *twins = settings->twins; twins < settings->twins + settings->twin_count; twins++) {
        for (size_t i = 0; i < COUNT(twins->pumps); i++) {
            list(rig->actuators, &rig->actuator_count, twins->pumps[i]);
            list(rig->sensors, &rig->sensor_count, twins->faults[i]);
        }
        list(rig->sensors, &rig->sensor_count, twins->flow_switch);
    }
}

bool rig_feeds(const struct rig *rig, point_id point)
{
    for (int i = 0; i < rig->sensor_count; i++)
        if (rig->sensors[i] == point)
            return true;
    return point == rig->model.settings->heat_meter || point == rig->model.settings->hot_water_meter;
}

void rig_set(struct rig *rig, point_id point, double value)
{
    rig->wires[point] = value;
    if (point < PHYSICAL_END && rig->broken[point])
        value = BAD;
    if (is_played(rig, point)) {
        const struct channel *channel = &rig->io->channel[point];
        if (channel->in_steps)
            value = (value - channel->low) * FULL_SCALE / (channel->high - channel->low);
        rig->terminals[point] = channel->invert ? 1 - value : value;
    } else if (rig->plays_masked && (point >= PHYSICAL_END || rig->io->channel[point].device < 0) &&
               point_has(point, TRAIT_INPUT)) {
        rig->image->value[point] = value;
    }
}

static double output_of(const struct rig *rig, point_id point)
{
    if (!is_played(rig, point))
        return rig->image->value[point];
    return io_convert(&rig->io->channel[point], point, rig->terminals[point]);
}

static void survey_line(struct rig_line *line, const struct io_settings *io)
{
    line->regular = line->poller.count == (size_t)line->rack.count;
    for (const struct board *board = line->rack.boards; board < line->rack.boards + line->rack.count; board++) {
        const struct device *device = board->device;
        line->regular &= device->period_ms == (device->driver->period_ms ? device->driver->period_ms : SAMPLE_MS);
        for (const point_id *point = device->points; point < device->points + device->point_count; point++)
            if (*point && io->channel[*point].in_steps && !io->channel[*point].slow)
                line->quick_inputs[line->quick_input_count++] = *point;
    }
}

void rig_connect(struct rig *rig, const struct io_settings *io, const struct dictionary *dictionary,
                 struct image *image, struct field *field, bool everything)
{
    rig_disconnect(rig);
    rig->io = io;
    rig->image = image;
    rig->field = field;
    rig->plays_masked = everything;
    bool racked[DEVICES] = {false};
    for (int i = 0; i < io->device_count; i++) {
        const struct device *device = &io->devices[i];
        rig->played[i] = everything || device->link.transport == TRANSPORT_EMULATED;
        if (!field || !rig->played[i] || !device->driver->on_bus || racked[device->line])
            continue;
        racked[device->line] = true;
        struct rig_line *line = rig->lines[rig->line_count++] = allocate(1, sizeof *line);
        rack_init(&line->rack, io, device->line, rig->terminals);
        poller_init(&line->poller, io, device->line, field, &line->rack.bus, NULL);
        survey_line(line, io);
    }
    rig_list_points(rig);
    /* What the model knows nothing of reads its `initial`; a converter that cannot show that, its middle. */
    for (int i = 0; i < io->input_count; i++) {
        const point_id point = io->inputs[i];
        const struct channel *channel = &io->channel[point];
        const double initial = dictionary->info[point].initial;
        const bool shown = !channel->in_steps || (initial - channel->low) * (initial - channel->high) < 0;
        if (!point_in(point, POINT_C, COUNTERS))
            rig_set(rig, point, shown ? initial : (channel->low + channel->high) / 2);
    }
    for (int i = 0; i < rig->model.settings->faults.count; i++)
        rig->sound[i] = dictionary->info[rig->model.settings->faults.item[i].point].initial;
}

void rig_disconnect(struct rig *rig)
{
    for (; rig->line_count > 0; rig->line_count--) {
        poller_free(&rig->lines[rig->line_count - 1]->poller);
        free(rig->lines[rig->line_count - 1]);
    }
}

static void play_directly(struct rig *rig, const struct device *device, int index)
{
    if (device->driver->on_request && !rig->field->wanted[index])
        return;
    rig->field->wanted[index] = false;
    rig->field->health[index].errors += rig->cut[index];
    for (int i = 0; i < device->output_count; i++) {
        if (rig->cut[index])
            rig->field->receipt[device->outputs[i]].failed = true;
        else
            field_confirm(rig->field, device->outputs[i]);
    }
    if (rig->cut[index])
        return;
    for (int i = 0; i < device->point_count; i++) {
        const point_id point = device->points[i];
        if (point_has(point, TRAIT_OUTPUT))
            rig->terminals[point] = rig->field->output[point];
        else
            field_put(rig->field, point,
                      rig->terminals[point] / (point_in(point, POINT_C, COUNTERS) ? rig->io->channel[point].scale : 1));
    }
    rig->field->health[index].answers++;
}

/* Terminals stand still through a scan, so a board that answers gives the same five times over. */
static bool polls_would_repeat(const struct rig *rig, const struct rig_line *line)
{
    if (rig->every_poll || !line->regular || !line->polled)
        return false;
    for (size_t i = 0; i < line->poller.count; i++)
        if (line->poller.devices[i].failures || line->rack.boards[i].unplugged)
            return false;
    return true;
}

static void repeat_samples(struct field *field, const struct rig_line *line)
{
    for (int i = 0; i < line->quick_input_count; i++) {
        struct reading *reading = &field->input[line->quick_inputs[i]];
        const double sample = reading->sample[0];
        for (int repeat = 1; repeat < SCAN_MS / SAMPLE_MS; repeat++)
            reading->sample[repeat] = sample;
        reading->count = SCAN_MS / SAMPLE_MS;
    }
}

static void poll_line(struct rig *rig, struct rig_line *line)
{
    struct rack *rack = &line->rack;
    for (struct board *board = rack->boards; board < rack->boards + rack->count; board++)
        board->unplugged = rig->cut[board->device - rig->io->devices];
    const bool once = polls_would_repeat(rig, line);
    const int64_t end_ms = rig->now_ms + SCAN_MS;
    for (int64_t at_ms = once ? end_ms : rig->now_ms + SAMPLE_MS; at_ms <= end_ms; at_ms += SAMPLE_MS) {
        rack_tick(rack, at_ms);
        poller_run(&line->poller, at_ms);
    }
    if (once)
        repeat_samples(rig->field, line);
    line->polled = true;
}

static void poll_devices(struct rig *rig)
{
    for (int i = 0; i < rig->io->device_count; i++)
        if (rig->played[i] && !rig->io->devices[i].driver->on_bus)
            play_directly(rig, &rig->io->devices[i], i);
    for (int i = 0; i < rig->line_count; i++)
        poll_line(rig, rig->lines[i]);
    rig->now_ms += SCAN_MS;
}

/* A broken sensor reads bad, and a contact that trips reads the opposite of its usual state. */
static void break_inputs(struct rig *rig)
{
    const struct model_settings *settings = rig->model.settings;
    for (int i = 0; i < settings->faults.count; i++) {
        const point_id point = settings->faults.item[i].point;
        if (!point_has(point, TRAIT_INPUT))
            continue;
        if (model_has_broken(&rig->model, point))
            rig_set(rig, point, point_has(point, TRAIT_BINARY) ? (double)!is_on(rig->sound[i]) : BAD);
        else if (!rig_feeds(rig, point))
            rig_set(rig, point, rig->sound[i]);
    }
}

static void feed_meter(struct rig *rig, point_id meter, double unit_j, bool with_rooms)
{
    const struct model_settings *settings = rig->model.settings;
    double heat_j = 0;
    if (!meter || point_in(meter, POINT_C, COUNTERS))
        return;
    for (int i = 0; i < settings->count; i++)
        if (with_rooms || settings->circuits[i].wiring.kind != CIRCUIT_ZONE)
            heat_j += model_heat_j(&rig->model, i);
    rig_set(rig, meter, heat_j / unit_j);
}

void rig_move_model(struct rig *rig, const struct moment *now)
{
    for (int i = 0; i < rig->actuator_count; i++)
        rig->wires[rig->actuators[i]] = output_of(rig, rig->actuators[i]);
    model_step(&rig->model, rig->wires, rig->image->value, now);
    for (int i = 0; i < rig->sensor_count; i++)
        rig_set(rig, rig->sensors[i], rig->wires[rig->sensors[i]]);
    const struct model_settings *settings = rig->model.settings;
    feed_meter(rig, settings->heat_meter, settings->heat_unit_j, true);
    feed_meter(rig, settings->hot_water_meter, settings->hot_water_unit_j, false);
    break_inputs(rig);
}

void rig_step(struct rig *rig, const struct moment *now)
{
    rig_move_model(rig, now);
    poll_devices(rig);
}
