#include "comms/epsnet/faults.h"

enum { ANY = -1, PERIPHERY = 0x81 };

/* The detail is the second byte, or for the periphery the third. */
static const struct {
    int group, detail;
    const char *text;
} faults[] = {
    {0x07, ANY, "the retained zone failed its check"},
    {0x08, ANY, "the cycle passed its warning time"},
    {0x09, ANY, "the real-time clock has a wrong time"},
    {0x10, ANY, "division by zero"},
    {0x11, ANY, "a WMS index is outside its table"},
    {0x12, ANY, "an LMS index is outside its table"},
    {0x13, ANY, "a table instruction ran past the scratchpad"},
    {0x14, ANY, "a source block is out of range"},
    {0x15, ANY, "a target block is out of range"},
    {0x22, ANY, "too many interrupts from inputs"},
    {0x40, ANY, "a binary output has failed"},
    {0x80, 0x01, "the program map in EEPROM has a wrong length"},
    {0x80, 0x02, "the program map in EEPROM fails its CRC"},
    {0x80, 0x03, "the program in EEPROM fails its CRC"},
    {0x80, 0x04, "the EEPROM holds no program"},
    {0x80, 0x05, "the program map in RAM has a wrong length"},
    {0x80, 0x06, "the program map in RAM fails its CRC"},
    {0x80, 0x07, "the program in RAM fails its CRC"},
    {0x80, 0x08, "the program was edited while the EEPROM was on"},
    {0x80, 0x09, "the program is for another series of CPU"},
    {0x80, 0x0A, "there is no EEPROM to program"},
    {0x80, 0x0B, "the EEPROM could not be programmed"},
    {0x80, 0x0C, "the real-time clock is faulty"},
    {0x80, 0x0D, "a serial channel is in a wrong mode"},
    {0x80, 0x0F, "the CPU's parameter memory has failed"},
    {0x80, 0x10, "the return stack overflowed"},
    {0x80, 0x11, "a return had no call"},
    {0x80, 0x12, "a process ended inside a subroutine"},
    {0x80, 0x13, "a label is not declared"},
    {0x80, 0x14, "a label's number is too high"},
    {0x80, 0x15, "a table is not declared"},
    {0x80, 0x16, "unknown instruction"},
    {0x80, 0x17, "a user instruction is invalid"},
    {0x80, 0x18, "a user instruction does not exist"},
    {0x80, 0x19, "BP instructions are wrongly nested"},
    {0x80, 0x1A, "a BP process is not programmed"},
    {0x80, 0x1B, "a table is wrongly configured"},
    {0x80, 0x30, "the cycle took too long"},
    {0x80, 0x31, "an interrupt process took too long"},
    {PERIPHERY, 0x30, "more I/O bytes are configured than there are"},
    {PERIPHERY, 0x31, "an initialisation table is missing"},
    {PERIPHERY, 0x32, "the CPU cannot serve this kind of I/O"},
    {PERIPHERY, 0x33, "analogue inputs have an odd number of bytes"},
    {PERIPHERY, 0x34, "an initialisation table has a wrong length"},
    {PERIPHERY, 0x35, "the initialisation zone is full"},
    {PERIPHERY, 0x36, "an initialisation table's number is too high"},
    {PERIPHERY, 0x37, "an initialisation table fails its checksum"},
    {PERIPHERY, 0x38, "an initialisation table has a wrong entry"},
    {PERIPHERY, 0x40, "inputs do not respond"},
    {PERIPHERY, 0x41, "outputs do not respond"},
    {PERIPHERY, 0x43, "the program uses I/O that does not exist"},
    {PERIPHERY, 0x61, "too many kinds of I/O are configured"},
    {0x82, ANY, "declared I/O was not found"},
    {0xA0, 0x01, "promos: an alarm"},
    {0xA0, 0x02, "promos: a sensor is bad"},
    {0xA0, 0x03, "promos: a device or the controller has a fault"},
};

const char *tecomat_fault_text(const uint8_t *code)
{
    for (size_t i = 0; i < COUNT(faults); i++)
        if (faults[i].group == code[0] &&
            (faults[i].detail == ANY || faults[i].detail == code[code[0] == PERIPHERY ? 2 : 1]))
            return faults[i].text;
    return "a code that the manual does not list";
}
