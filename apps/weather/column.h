/* A column of air in layers of fixed pressure, its schedule of ascent, and the reader of both. */
#ifndef APPS_WEATHER_COLUMN_H
#define APPS_WEATHER_COLUMN_H

#define COLUMN_MAX_LAYERS 2000
#define COLUMN_MAX_PHASES 100000
#define COLUMN_MAX_PHASE_STEPS 1000000

/* Where the formulas for saturation still make sense. */
#define COLDEST_K 150
#define WARMEST_K 330

/* What moves with the air. Water is in kg for each kg of air. */
struct air {
    float theta_k; /* potential temperature */
    float vapour, cloud, rain, snow;
};

struct layer {
    float bottom_pa, top_pa;
    struct air air;
};

struct phase {
    long steps;
    float ascent_pa_s; /* the same at every height */
    long line;         /* in the file */
};

struct column {
    float step_s;
    float droplets_per_cm3;
    int layer_count, phase_count;
    struct layer layers[COLUMN_MAX_LAYERS]; /* from the ground up */
    struct phase phases[COLUMN_MAX_PHASES];
};

/* Fills a zeroed column. Exits with a message if the file does not describe one. */
void read_column(const char *path, struct column *column);

#endif
