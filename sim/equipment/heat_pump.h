/* An air-to-water heat pump, as a share of Carnot's cycle between its two exchangers. */
#pragma once

/* Heat over electricity. */
double heat_pump_cop(double carnot_share, double outdoor, double water);

/* Its heat, over that at 7 °C outdoors. */
double heat_pump_capacity(double outdoor);
