/* A country, its aphids and its weather, and the reader of their file. */
#ifndef APPS_POPULATION_MODEL_H
#define APPS_POPULATION_MODEL_H

#define MODEL_MAX_SIDE 1024             /* cells; a map's row must fit a row of the file */
#define MODEL_MAX_PERIODS 1000000L      /* over a century of hourly weather */
#define MODEL_MAX_READINGS 100000000L   /* temperatures in all maps together */
#define MODEL_MAX_STEPS_A_PERIOD 100000 /* steps of a second through a day */

struct species {
    double survival;  /* the share that lives through a day */
    double fecundity; /* young a head and day, at the best temperature */
    double best_celsius;
    double cold_width_celsius, hot_width_celsius; /* of the fall in fecundity on either side */
    double crowding;                              /* deaths a head and day, for each aphid a m² */
};

/* A span of constant weather. */
struct period {
    double days;
    int steps;
    double east_km_a_day, south_km_a_day; /* the aphids' drift with the wind */
    double *celsius;                      /* one a zone */
};

/* Cells and zones are stored row by row, from the north-west. */
struct model {
    int columns, rows;
    double cell_km;
    int zone_side; /* in cells: a zone is a square that shares one temperature */
    double diffusion_km2_a_day;
    struct species species;
    double *density; /* aphids a m², one a cell */
    long period_count;
    struct period *periods;
};

/* Exits with a message if the file is not a model, or if its steps would be unstable. */
struct model read_model(const char *path);
void free_model(struct model *model);

#endif
