/* EPSNET's messages, on a serial line and in UDP datagrams. */
#pragma once

#include "comms/ft12.h"

#define EPSNET_FRAMING                                                                                                 \
    {                                                                                                                  \
        19200, 8, 'E', 1                                                                                               \
    }

enum { EPSNET_DATA_MOST = 245, EPSNET_BLOCK_HEAD = 4, EPSNET_UDP_HEAD = 6, EPSNET_FAULTS = 8, EPSNET_FAULT_SIZE = 4 };

enum epsnet_control {
    EPSNET_DONE = 0x00,
    EPSNET_UNKNOWN = 0x02,
    EPSNET_DATA = 0x08,
    EPSNET_NOT_READY = 0x09,
    EPSNET_BAD_PARAMETERS = 0x0C,
    EPSNET_WRITE = 0x63,
    EPSNET_CONNECT = 0x69,
    EPSNET_READ = 0x6C,
    EPSNET_IDENT = 0x6E,
    EPSNET_ACKNOWLEDGED = FT12_ACKNOWLEDGE, /* the whole frame is this byte */
};

enum epsnet_service {
    EPSNET_SET_TID = 0x08,
    EPSNET_SET_CW = 0x09,
    EPSNET_GET_SW = 0x0A,
    EPSNET_READ_N = 0x0B,
    EPSNET_WRITE_N = 0x0C,
    EPSNET_WANDR_N = 0x0D,
    EPSNET_GET_ERR = 0x0E,
    EPSNET_READ_B = 0x0F,
    EPSNET_WRITE_B = 0x10,
    EPSNET_MASK_CW = 0x11,
    EPSNET_READ_BD = 0x90,
    EPSNET_READ_ND = 0x91,
    EPSNET_WANDR_ND = 0x93,
};

enum epsnet_area { EPSNET_X, EPSNET_Y, EPSNET_S, EPSNET_R, EPSNET_DATABOX = 0x80 };

struct epsnet_message {
    uint8_t target, source, control;
    uint8_t data[252]; /* a request's begins with its service */
    size_t size;
};

frame_measure epsnet_measure, epsnet_measure_datagram;

/* `bytes` are a sound frame. */
void epsnet_decode(const uint8_t *bytes, size_t size, struct epsnet_message *message);

/* Appends the frame. */
void epsnet_encode(const struct epsnet_message *message, struct frame *frame);

/* Appends data. False, with nothing added, if it does not fit. */
bool epsnet_add(struct epsnet_message *message, const void *bytes, size_t count);

/* `last` is a count, or for the bit services the bit. */
bool epsnet_add_block(struct epsnet_message *message, int area, int address, int last);

/* Puts the datagram's header before the frames. */
void epsnet_wrap(struct frame *frame, uint16_t number);
