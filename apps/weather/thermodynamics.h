/* Constants and relations of moist air, in SI units. */
#ifndef APPS_WEATHER_THERMODYNAMICS_H
#define APPS_WEATHER_THERMODYNAMICS_H

#include <math.h>

#include "column.h"

#define GRAVITY 9.81f
#define R_AIR 287.04f
#define R_VAPOUR 461.5f
#define HEAT_CAPACITY 1005.0f
#define HEAT_OF_VAPORISATION 2.501e6f
#define HEAT_OF_FUSION 3.34e5f
#define HEAT_OF_SUBLIMATION (HEAT_OF_VAPORISATION + HEAT_OF_FUSION)
#define FREEZING_K 273.15f

static inline float pressure_pa(const struct layer *layer)
{
    return (layer->bottom_pa + layer->top_pa) / 2;
}

static inline float mass_kg_m2(const struct layer *layer)
{
    return (layer->bottom_pa - layer->top_pa) / GRAVITY;
}

/* Temperature over potential temperature. */
static inline float exner(const struct layer *layer)
{
    return powf(pressure_pa(layer) / 1e5f, R_AIR / HEAT_CAPACITY);
}

/* The hypsometric equation. */
static inline float thickness_m(const struct layer *layer, float kelvin)
{
    return R_AIR * kelvin / GRAVITY * logf(layer->bottom_pa / layer->top_pa);
}

/* Hot, thin air can hold any amount; the cap keeps the ratio finite and positive there. */
static inline float mixing_ratio(float vapour_pa, float air_pa)
{
    return R_AIR / R_VAPOUR * vapour_pa / fmaxf(air_pa - vapour_pa, air_pa / 2);
}

/* Bolton (1980). */
static inline float saturation_over_water(float kelvin, float air_pa)
{
    return mixing_ratio(611.2f * expf(17.67f * (kelvin - FREEZING_K) / (kelvin - 29.65f)), air_pa);
}

/* Tetens's form, with Murray's (1967) coefficients. */
static inline float saturation_over_ice(float kelvin, float air_pa)
{
    return mixing_ratio(611.2f * expf(21.875f * (kelvin - FREEZING_K) / (kelvin - 7.66f)), air_pa);
}

#endif
