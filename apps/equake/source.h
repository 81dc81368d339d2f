/* How the fault slips over time: smoothly from 0 to 1 within the rise time, and then no more. */
#ifndef APPS_EQUAKE_SOURCE_H
#define APPS_EQUAKE_SOURCE_H

extern double rise_time_s;

double phi0(double t); /* displacement */
double phi1(double t); /* velocity */
double phi2(double t); /* acceleration */

#endif
