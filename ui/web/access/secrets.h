/* Keeps the plant file's secrets out of what is served: hashes, and the credentials and paths of URLs.
 * Each becomes a mark such as <hidden:3fa85c01>, which is the same for the same secret until a restart. */
#pragma once

#include "core/json.h"
#include "core/problems.h"

/* For a plant file or a message. The caller frees the result, which has the same lines. */
char *secrets_hide(const char *text);

/* In every string, at any depth, but not in what tells of a point: a link in an alarm's text is there to be read. */
void secrets_hide_in_json(cJSON *json);

bool secrets_has_mark(const char *text);

/* Puts the secrets of `known` back in place of their marks. Returns NULL, with a problem, for a mark that it does not
 * know, or that has been moved to where its secret would show. */
char *secrets_restore(const char *text, const char *known, struct problems *problems);
