/* A glazed flat-plate collector. */
#pragma once

#define PANEL_J_PER_M2_K 7000.0
#define PANEL_FLOW_W_PER_M2_K 42.0 /* 40 l/h of glycol */

/* The sun absorbed less the heat lost, in W/m². */
double panel_gain_w_m2(double irradiance, double fluid, double outdoor);
