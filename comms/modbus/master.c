#include "comms/modbus/master.h"

#include "comms/port.h"

#include <errno.h>

const char *const modbus_area_names[] = {"coil", "discrete", "input", "holding", NULL};

bool modbus_master_ready(struct modbus_master *master, struct line *line, const struct modbus_target *target,
                         struct error *error)
{
    if (!line_ready(line, target->link, (struct framing){19200, 8, 'E', 1}, error))
        return false;
    master->line = line;
    master->rtu = target->rtu_over_tcp || line->endpoint.transport == TRANSPORT_SERIAL;
    master->answer_ms = target->answer_ms + framing_time_ms(line->framing, 16);
    /* The context only frames. It opens nothing, so its own address and settings are never used. */
    if (!master->context &&
        !(master->context = master->rtu ? modbus_new_rtu("line", 9600, 'N', 8, 1) : modbus_new_tcp("127.0.0.1", 502)))
        return FAIL(error, "libmodbus: %s", modbus_strerror(errno));
    modbus_set_socket(master->context, line->port);
    modbus_set_slave(master->context, target->unit);
    modbus_set_debug(master->context, line->trace == stdout);
    return true;
}

void modbus_master_free(struct modbus_master *master)
{
    modbus_free(master->context);
    master->context = NULL;
}

static int frame_gap_ms(const struct modbus_master *master)
{
    return master->rtu ? 1 + framing_time_ms(master->line->framing, 3) : 0;
}

static bool begin(struct modbus_master *master, size_t bytes_out, struct error *error)
{
    const int answer_ms = master->answer_ms + framing_time_ms(master->line->framing, bytes_out);
    modbus_set_response_timeout(master->context, (uint32_t)answer_ms / SECOND_MS,
                                (uint32_t)answer_ms % SECOND_MS * 1000);
    modbus_set_byte_timeout(master->context, (uint32_t)answer_ms / SECOND_MS, (uint32_t)answer_ms % SECOND_MS * 1000);
    line_drain(master->line, master->line->turn_ms);
    return (master->line->port >= 0 && line_pause(master->line, 0)) || FAIL(error, "the line has closed");
}

static enum modbus_outcome judge(struct modbus_master *master, int result, struct error *error)
{
    const int cause = result < 0 ? errno : 0;
    const bool gateway = cause == EMBXGPATH || cause == EMBXGTAR, exception = cause >= EMBXILFUN && cause <= EMBXGTAR;
    error_set(error, "%s", cause == ETIMEDOUT ? "no answer" : modbus_strerror(cause));
    if (!master->rtu && cause && !exception) {
        line_close(master->line); /* the stream is out of step for good */
        return MODBUS_LOST;
    }
    /* RTU answers carry no number. One that follows a lost request may be that request's, and so may one that has
     * another close behind it. Neither is believed, and the line must fall silent before the next. */
    const bool trailed = master->rtu && line_drain(master->line, (cause && !exception) ? 20 + frame_gap_ms(master)
                                                                                       : frame_gap_ms(master)) > 0;
    if (master->rtu && (!cause || exception) && (master->in_doubt || trailed)) {
        line_drain(master->line, master->answer_ms);
        master->in_doubt = false;
        error_set(error, "an answer that may have been a late one was dropped");
        return MODBUS_LOST;
    }
    master->in_doubt = cause && !exception;
    return !cause ? MODBUS_ANSWERED : exception && !gateway ? MODBUS_REFUSED : MODBUS_LOST;
}

enum modbus_outcome modbus_master_read(struct modbus_master *master, struct modbus_span *span, struct error *error)
{
    uint16_t registers[MODBUS_MAX_READ_REGISTERS] = {0};
    if (!begin(master, 0, error))
        return MODBUS_LOST;
    const int result = span->area < AREA_INPUT
                           ? (span->area == AREA_COIL ? modbus_read_bits : modbus_read_input_bits)(
                                 master->context, span->first, span->count, span->data)
                           : (span->area == AREA_INPUT ? modbus_read_input_registers : modbus_read_registers)(
                                 master->context, span->first, span->count, registers);
    for (int i = 0; span->area >= AREA_INPUT && i < result; i++) {
        span->data[2 * i] = (uint8_t)(registers[i] >> 8);
        span->data[2 * i + 1] = (uint8_t)registers[i];
    }
    return judge(master, result, error);
}

enum modbus_outcome modbus_master_write(struct modbus_master *master, const struct modbus_span *span,
                                        struct error *error)
{
    uint16_t registers[MODBUS_MAX_WRITE_REGISTERS] = {0};
    modbus_t *context = master->context;
    if (!begin(master, span->area == AREA_COIL ? (size_t)span->count / 8 : 2 * (size_t)span->count, error))
        return MODBUS_LOST;
    if (span->area == AREA_COIL)
        return judge(master,
                     span->count == 1 ? modbus_write_bit(context, span->first, span->data[0])
                                      : modbus_write_bits(context, span->first, span->count, span->data),
                     error);
    for (int i = 0; i < span->count; i++)
        registers[i] = big_endian16(span->data + 2 * i);
    return judge(master,
                 span->count == 1 ? modbus_write_register(context, span->first, registers[0])
                                  : modbus_write_registers(context, span->first, span->count, registers),
                 error);
}

enum modbus_outcome modbus_master_exchange(struct modbus_master *master, int address, uint16_t request,
                                           uint16_t *answer, struct error *error)
{
    return begin(master, 0, error)
               ? judge(master,
                       modbus_write_and_read_registers(master->context, address, 1, &request, address, 1, answer),
                       error)
               : MODBUS_LOST;
}
