/* A plate exchanger in counterflow. */
#pragma once

/* The power passed for each kelvin between the two inlets. All are in W/K. */
double exchanger_transfer_w_k(double conductance, double primary_flow, double secondary_flow);
