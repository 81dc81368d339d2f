/* The control: functions of a shared library that only return. */
#ifndef MICROBENCH_EMPTY_H
#define MICROBENCH_EMPTY_H

#ifdef __cplusplus
extern "C" {
#endif

double empty_unary(double x);
double empty_binary(double x, double y);

#ifdef __cplusplus
}
#endif

#endif
