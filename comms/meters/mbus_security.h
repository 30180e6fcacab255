/* Tells an encrypted M-Bus telegram (EN 13757-7) from that of an old meter with junk in its signature field. */
#pragma once

#include "comms/meters/mbus_telegram.h"

/* `data` is what follows the header, and `records` what that reads as, or NULL if it is malformed. For an encrypted
 * telegram, `error` names the cipher. */
bool mbus_is_encrypted(unsigned signature, const uint8_t *data, size_t size, const struct mbus_telegram *records,
                       struct error *error);
