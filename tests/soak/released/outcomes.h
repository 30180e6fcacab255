/* Release 0.1.0 took "busy" for a refusal, and its master had something to free. */
#pragma once

#define OUTCOME_OF_BUSY MODBUS_REFUSED
#define OUTCOME_OF_SILENCE MODBUS_LOST

void modbus_master_free(struct modbus_master *master)
{
}
