/* The text of the record of decisions. An entry is a line, and its first character says what it is.
 *
 *     @1768453200        the time of the entries that follow
 *     ^                  a run begins: nothing is known of the time before
 *     $                  it ends
 *     #3735928559        the CRC of the plant file in force
 *     H1                 whether the controller is in HALT
 *     =o4 e- 1           a point, its flags and its value; its lines follow, and replace those it had
 *     >0 *- L2 role      a line: its depth, its flags, the point that it refers to or "-", and its text
 *     !o4                the point has changed again, and that is not recorded
 */
#pragma once

enum {
    ENTRY_TIME = '@',
    ENTRY_START = '^',
    ENTRY_STOP = '$',
    ENTRY_PLANT = '#',
    ENTRY_HALT = 'H',
    ENTRY_POINT = '=',
    ENTRY_LINE = '>',
    ENTRY_UNRECORDED = '!',

    FLAG_EXACT = 'e',      /* every change of the point's value is recorded */
    FLAG_ONLY_ASKED = 'a', /* its lines show only when it is the one asked about */
    FLAG_DECIDES = '*',
    FLAG_NUMBERS = 'n', /* the line has numbers that may since have drifted */
    FLAG_AS_SEEN = 's', /* its text is the value that a gate saw, which the point no longer had */
    FLAG_NONE = '-',
};
