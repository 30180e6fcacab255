/* How the Modbus master reports a module's troubles. Release 0.1.0 has its own version of this file. */
#pragma once

#define OUTCOME_OF_BUSY MODBUS_BUSY
#define OUTCOME_OF_SILENCE MODBUS_SILENT
