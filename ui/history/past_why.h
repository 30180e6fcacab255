/* `promos why --at`. */
#pragma once

#include "core/language/catalogue.h"
#include "ui/cli.h"

enum exit_status past_why(const struct arguments *arguments, enum language language);
