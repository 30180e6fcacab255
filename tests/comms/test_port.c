/* Opening a serial port: a pseudo-terminal, with a stand-in for the kernel's RS-485 calls. */
#include "comms/port.h"
#include "tests/support/check.h"

#include <linux/serial.h>
#include <pty.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct serial_rs485 board;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the library's names are reserved */
int ioctl(int port, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    struct serial_rs485 *mode = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TIOCGRS485)
        *mode = board;
    else if (request == TIOCSRS485)
        board = *mode;
    else
        return (int)syscall(SYS_ioctl, port, request, mode);
    return 0;
}
ALSO_FOR_LONG_TIME(ioctl);

static void a_port_keeps_its_boards_polarity_and_has_one_user(void **state)
{
    struct endpoint link = {.transport = TRANSPORT_SERIAL, .rs485 = true};
    const struct framing framing = {9600, 8, 'N', 1};
    struct error error;
    int far, near;
    assert_int_equal(openpty(&far, &near, link.place, NULL, NULL), 0);
    board = (struct serial_rs485){.flags = SER_RS485_RTS_AFTER_SEND, .delay_rts_before_send = 3};
    int port = port_open(&link, framing, &error);
    assert_true(port >= 0);
    assert_int_equal(board.flags, SER_RS485_ENABLED | SER_RS485_RTS_AFTER_SEND);
    assert_int_equal(board.delay_rts_before_send, 3);
    assert_int_equal(port_listen(&link, framing, &error), -1);
    assert_contains(error.text, "in use");
    port_close(port);

    board = (struct serial_rs485){0};
    port = port_open(&link, framing, &error);
    assert_true(port >= 0);
    assert_int_equal(board.flags, SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND);
    port_close(port);
    close(near);
    close(far);
}

RUN_TESTS(TEST(a_port_keeps_its_boards_polarity_and_has_one_user))
