/* The file driver's reader. */
#pragma once

/* A plain number, or the contents of a w1_slave file; NaN for anything else. It cuts the text up. */
double file_number_parse(char *text);
