/* Reading and writing cJSON values without a check at every step. */
#pragma once

#include "core/base.h"

#include <cjson/cJSON.h>

/* Absent members, and those of another type, read as "", NaN and false. */
const char *json_text(const cJSON *object, const char *key);
double json_number(const cJSON *object, const char *key);
bool json_flag(const cJSON *object, const char *key);
const cJSON *json_member(const cJSON *object, const char *key);

/* A whole number, or `otherwise`. */
int64_t json_integer(const cJSON *object, const char *key, int64_t otherwise);

/* Appends an empty object to an array and returns it. */
cJSON *json_append_object(cJSON *array);

/* Adds a number rounded to so many decimals. NaN becomes null. */
void json_add_rounded(cJSON *object, const char *key, double value, int decimals);

/* Prints to standard output. */
void json_print(const cJSON *json);
