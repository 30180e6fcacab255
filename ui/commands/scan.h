/* promos probe --scan: finds the meters on an M-Bus line. */
#pragma once

#include "ui/cli.h"

enum exit_status scan_line(const struct arguments *arguments);
