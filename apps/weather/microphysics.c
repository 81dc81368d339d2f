#include "microphysics.h"

#include "thermodynamics.h"

#define PI 3.14159265f
#define TRACE 1e-12f           /* kg/kg; less condensed water than this evaporates at once */
#define SEA_LEVEL_DENSITY 1.2f /* kg/m3 */
#define CONDUCTIVITY 0.024f    /* of air, W/mK */
#define SNOW_DENSITY 100.0f    /* kg/m3 */
#define FLAKE_SPEED 11.72f     /* a flake of D metres falls at this x D^0.41 m/s */
#define RAINDROP_M3 5.2e-10f   /* a drop of 1 mm */

/* A layer in the course of a step. */
struct parcel {
    struct air *air;
    float step_s, pa, density;
    float speed_factor; /* things fall faster in thin air */
    float kelvin;       /* at the start of the step */
    float warming_k;    /* by latent heat, since then */
};

/* There are intercept x exp(-slope x D) flakes of diameter D, in a m3 and a metre of D. */
struct flakes {
    float intercept, log_slope;
};

/* Moves water between two forms, no more than there is. A negative amount goes the other way. */
static void convert(struct parcel *parcel, float *from, float *to, float amount, float heat_j_kg)
{
    amount = fmaxf(fminf(amount, *from), -*to);
    *from -= amount;
    *to += amount;
    parcel->warming_k += amount * heat_j_kg / HEAT_CAPACITY;
}

/* An implicit upwind step, stable at any speed. Returns the kg/m2 that leave the layer. */
static float fall_out(float *water, float layers_fallen, float layer_kg_m2)
{
    float leaving = *water * layers_fallen / (1 + layers_fallen);
    *water -= leaving;
    return leaving * layer_kg_m2;
}

/* Klemp and Wilhelmson (1978), whose formulas are in g/cm3 and hPa. */
static float rain_speed_m_s(const struct parcel *parcel)
{
    return 36.34f * powf(parcel->density / 1000 * parcel->air->rain, 0.1364f) *
           parcel->speed_factor;
}

static void evaporate_rain(struct parcel *parcel)
{
    struct air *air = parcel->air;
    float saturation = saturation_over_water(parcel->kelvin, parcel->pa);
    if (air->vapour >= saturation)
        return;
    float air_g_cm3 = parcel->density / 1000, rain_g_cm3 = air_g_cm3 * air->rain;
    float ventilation = 1.6f + 124.9f * powf(rain_g_cm3, 0.2046f);
    float rate = (1 - air->vapour / saturation) * ventilation * powf(rain_g_cm3, 0.525f) /
                 (air_g_cm3 * (5.4e5f + 2.55e6f / (parcel->pa / 100 * saturation)));
    convert(parcel, &air->rain, &air->vapour,
            fminf(rate * parcel->step_s, saturation - air->vapour), -HEAT_OF_VAPORISATION);
}

/* Droplets merge, and raindrops collect them (Khairoutdinov and Kogan, 2000). */
static void form_rain(struct parcel *parcel, float droplets_per_cm3)
{
    struct air *air = parcel->air;
    float rate = 1350 * powf(air->cloud, 2.47f) * powf(droplets_per_cm3, -1.79f);
    if (air->rain > TRACE)
        rate += 67 * powf(air->cloud * air->rain, 1.15f);
    convert(parcel, &air->cloud, &air->rain, rate * parcel->step_s, 0);
}

/* A drop's chance of freezing grows with its volume and its supercooling (Bigg, 1953). */
static void freeze(struct parcel *parcel, float droplets_per_cm3)
{
    struct air *air = parcel->air;
    float chance_per_m3 = 100 * (expf(0.66f * (FREEZING_K - parcel->kelvin)) - 1) * parcel->step_s;
    float droplet_m3 = parcel->density * air->cloud / 1000 / (droplets_per_cm3 * 1e6f);
    convert(parcel, &air->cloud, &air->snow, chance_per_m3 * droplet_m3 * air->cloud,
            HEAT_OF_FUSION);
    convert(parcel, &air->rain, &air->snow, chance_per_m3 * RAINDROP_M3 * air->rain,
            HEAT_OF_FUSION);
}

/* Colder snow has more and smaller flakes (Hong, Dudhia and Chen, 2004). */
static struct flakes size_flakes(const struct parcel *parcel)
{
    float supercooling_k = fmaxf(FREEZING_K - parcel->kelvin, 0);
    float intercept = 2e6f * expf(0.12f * supercooling_k);
    float snow_kg_m3 = parcel->density * parcel->air->snow;
    return (struct flakes){intercept, logf(PI * SNOW_DENSITY * intercept / snow_kg_m3) / 4};
}

/* Weighted by mass; 10.27 is Gamma(4.41). */
static float snow_speed_m_s(const struct parcel *parcel, struct flakes flakes)
{
    return FLAKE_SPEED * 10.27f / 6 * expf(-0.41f * flakes.log_slope) * parcel->speed_factor;
}

/* Flakes sweep up droplets, which freeze on them or drip off; 3.012 is Gamma(3.41). */
static void collect_cloud(struct parcel *parcel, struct flakes flakes)
{
    struct air *air = parcel->air;
    float swept = PI / 4 * flakes.intercept * FLAKE_SPEED * parcel->speed_factor * 3.012f *
                  expf(-3.41f * flakes.log_slope) * air->cloud * parcel->step_s;
    if (parcel->kelvin < FREEZING_K)
        convert(parcel, &air->cloud, &air->snow, swept, HEAT_OF_FUSION);
    else
        convert(parcel, &air->cloud, &air->rain, swept, 0);
}

/* Flakes take up vapour or heat by diffusion, helped by their fall (Rutledge and Hobbs, 1983). */
static void grow_or_melt_snow(struct parcel *parcel, struct flakes flakes)
{
    struct air *air = parcel->air;
    float kelvin = parcel->kelvin;
    float viscosity_m2_s = 1.72e-5f / parcel->density;
    /* 1.551 is Gamma(2.705). */
    float ventilated = 0.44f * sqrtf(FLAKE_SPEED * parcel->speed_factor / viscosity_m2_s) * 1.551f *
                       expf(-2.705f * flakes.log_slope);
    float exchange = 4 * flakes.intercept * (0.65f * expf(-2 * flakes.log_slope) + ventilated) *
                     parcel->step_s / parcel->density;
    if (kelvin >= FREEZING_K) {
        float heat_j_kg = fminf(exchange * CONDUCTIVITY, HEAT_CAPACITY) * (kelvin - FREEZING_K);
        convert(parcel, &air->snow, &air->rain, heat_j_kg / HEAT_OF_FUSION, -HEAT_OF_FUSION);
        return;
    }
    float saturation = saturation_over_ice(kelvin, parcel->pa);
    float diffusivity_m2_s = 8.794e-5f * powf(kelvin, 1.81f) / parcel->pa;
    float latent = HEAT_OF_SUBLIMATION * HEAT_OF_SUBLIMATION / (R_VAPOUR * kelvin * kelvin);
    float resistance =
        latent / CONDUCTIVITY + 1 / (parcel->density * saturation * diffusivity_m2_s);
    /* The share of the excess that is deposited; the limit stops the air at saturation. */
    float share =
        fminf(exchange / (resistance * saturation), 1 / (1 + latent * saturation / HEAT_CAPACITY));
    convert(parcel, &air->vapour, &air->snow, share * (air->vapour - saturation),
            HEAT_OF_SUBLIMATION);
}

/* One Newton step towards saturation, allowing for the heat that it releases. */
static void condense(struct parcel *parcel)
{
    struct air *air = parcel->air;
    float kelvin = parcel->kelvin + parcel->warming_k;
    float saturation = saturation_over_water(kelvin, parcel->pa);
    float slope = saturation * HEAT_OF_VAPORISATION / (R_VAPOUR * kelvin * kelvin);
    convert(parcel, &air->vapour, &air->cloud,
            (air->vapour - saturation) / (1 + slope * HEAT_OF_VAPORISATION / HEAT_CAPACITY),
            HEAT_OF_VAPORISATION);
}

bool step_microphysics(const struct column *column, struct layer *layer, struct fall *fall)
{
    struct air *air = &layer->air;
    float to_kelvin = exner(layer);
    struct parcel parcel = {.air = air, .step_s = column->step_s, .pa = pressure_pa(layer)};
    parcel.kelvin = air->theta_k * to_kelvin;
    if (!(parcel.kelvin >= COLDEST_K && parcel.kelvin <= WARMEST_K))
        return false;
    parcel.density = parcel.pa / (R_AIR * parcel.kelvin);
    parcel.speed_factor = sqrtf(SEA_LEVEL_DENSITY / parcel.density);
    float mass = mass_kg_m2(layer);
    float layers_per_m_s = parcel.step_s / thickness_m(layer, parcel.kelvin);

    air->rain += fall->rain_kg_m2 / mass;
    air->snow += fall->snow_kg_m2 / mass;
    *fall = (struct fall){0, 0};

    if (air->rain > TRACE) {
        fall->rain_kg_m2 = fall_out(&air->rain, rain_speed_m_s(&parcel) * layers_per_m_s, mass);
        evaporate_rain(&parcel);
    } else {
        convert(&parcel, &air->rain, &air->vapour, air->rain, -HEAT_OF_VAPORISATION);
    }
    if (air->snow > TRACE) {
        struct flakes flakes = size_flakes(&parcel);
        fall->snow_kg_m2 =
            fall_out(&air->snow, snow_speed_m_s(&parcel, flakes) * layers_per_m_s, mass);
        if (air->cloud > TRACE)
            collect_cloud(&parcel, flakes);
        grow_or_melt_snow(&parcel, flakes);
    } else {
        convert(&parcel, &air->snow, &air->vapour, air->snow, -HEAT_OF_SUBLIMATION);
    }
    if (air->cloud > TRACE)
        form_rain(&parcel, column->droplets_per_cm3);
    if (parcel.kelvin < FREEZING_K && air->cloud + air->rain > TRACE)
        freeze(&parcel, column->droplets_per_cm3);
    condense(&parcel);

    air->theta_k += parcel.warming_k / to_kelvin;
    return true;
}
