/* Settles what is plausible for each sensor, once the loops have given out their roles and the gates are known. */
#include "core/process/sensor.h"
#include "regulator/plant/parts.h"

static const struct range any_temperature = {ABSOLUTE_ZERO, 2000}; /* wide enough for a flame */

struct tracing {
    const struct program *program;
    struct reader *reader;
    struct range range;
    struct point_set visited;
};

static void trace_point(struct tracing *tracing, point_id point);

/* How many points the node adds up; 0 if it does anything else. */
static int count_terms(const struct program *program, const struct node *node)
{
    int count = 1;
    for (; node->operation == OP_ADD; node = &program->nodes[node->operand[0]], count++)
        if (program->nodes[node->operand[1]].operation != OP_POINT)
            return 0;
    return node->operation == OP_POINT ? count : 0;
}

/* Only a copy or a mean passes the role on. Any other gate may be converting its inputs, or sifting them itself. */
static void trace_gate(struct tracing *tracing, const struct gate *gate)
{
    const struct node *nodes = tracing->program->nodes, *sum = &nodes[gate->result];
    double divisor = 1;
    if (sum->operation == OP_DIVIDE && nodes[sum->operand[1]].operation == OP_NUMBER) {
        divisor = nodes[sum->operand[1]].number;
        sum = &nodes[sum->operand[0]];
    }
    if (divisor < 1 || count_terms(tracing->program, sum) != divisor)
        return;
    for (; sum->operation == OP_ADD; sum = &nodes[sum->operand[0]])
        trace_point(tracing, nodes[sum->operand[1]].index);
    trace_point(tracing, sum->index);
}

static void trace_point(struct tracing *tracing, point_id point)
{
    const struct gate *gates = tracing->program->gates;
    if (point_set_has(&tracing->visited, point))
        return;
    point_set_add(&tracing->visited, point);
    if (point_is_analog(point))
        sensor_narrow(tracing->reader, point, tracing->range);
    if (point_in(point, POINT_L, GATES) && gates[point - POINT_L].entry)
        trace_gate(tracing, &gates[point - POINT_L]);
    for (int number = 0; number < GATES; number++)
        if (gates[number].target == point && !gates[number].conditional)
            trace_gate(tracing, &gates[number]);
}

void plant_settle_roles(struct plant *plant, struct reader *reader)
{
    struct point_info *info = plant->dictionary.info;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (sensor_has_role(&info[point]))
            trace_point(&(struct tracing){.program = &plant->program, .reader = reader, .range = info[point].plausible},
                        point);
    /* Any other R point may hold a sum of temperatures. */
    for (point_id point = POINT_AD; point_is_analog(point); point++)
        if (plant_is_terminal(plant, point) && !info[point].writer &&
            sensor_quantity(reader, point) == QUANTITY_CELSIUS)
            sensor_narrow(reader, point, any_temperature);
    for (point_id point = POINT_AD; point_is_analog(point); point++)
        if (sensor_has_role(&info[point]) && !info[point].device && !info[point].writer && !info[point].owner)
            plant->dictionary.sensor_cells[plant->dictionary.sensor_cell_count++] = point;
}
