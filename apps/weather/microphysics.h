/* What happens to the water within a layer: cloud, rain and snow form, fall and vanish. */
#ifndef APPS_WEATHER_MICROPHYSICS_H
#define APPS_WEATHER_MICROPHYSICS_H

#include <stdbool.h>

#include "column.h"

/* What crosses the boundary between two layers in one step. */
struct fall {
    float rain_kg_m2, snow_kg_m2;
};

/*
 * Takes a layer through one step. `fall` comes in from above, and leaves as what falls out below.
 * False, with nothing done, if the layer is outside COLDEST_K to WARMEST_K.
 */
bool step_microphysics(const struct column *column, struct layer *layer, struct fall *fall);

#endif
