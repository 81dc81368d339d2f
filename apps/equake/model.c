#include "model.h"

#include <stdarg.h>
#include <stdlib.h>

#include "../input/rows.h"

#define MAX_ROWS_OF_A_KIND (1 << 23) /* sixteen blocks for each element still fit an int */
#define MAX_STEPS 100000000L

void model_fail(const struct model *model, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (line > 0)
        fprintf(stderr, "%s:%d: ", model->path, line);
    else
        fprintf(stderr, "%s: ", model->path);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void *model_array(const struct model *model, size_t count, size_t size)
{
    void *array = calloc(count ? count : 1, size);
    if (!array)
        model_fail(model, 0, "not enough memory for this mesh");
    return array;
}

/* Makes room for one more item. An array is full when its count is a power of two. */
static void *grow(const struct rows *rows, void *array, int count, size_t size)
{
    if (count == MAX_ROWS_OF_A_KIND)
        rows_fail(rows, "more than the limit of %d '%s' rows", count, rows->field[0]);
    if (count & (count - 1))
        return array;
    void *grown = realloc(array, (count ? 2 * (size_t)count : 1) * size);
    if (!grown)
        rows_fail(rows, "not enough memory for this mesh");
    return grown;
}

/* The file counts from 1, and a row may name only what stands above it. */
static int read_index(const struct rows *rows, int field, const char *name, int count)
{
    if (count == 0)
        rows_fail(rows, "%s must be defined above this row", name);
    return (int)rows_integer(rows, field, name, 1, count) - 1;
}

static void read_vector(const struct rows *rows, int field, const char *name, double vector[3])
{
    for (int axis = 0; axis < 3; axis++)
        vector[axis] = rows_number(rows, field + axis, name);
}

static bool is_zero(const double vector[3])
{
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0;
}

static void read_material(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 4, "material DENSITY P_SPEED S_SPEED");
    struct material material;
    material.density = rows_positive(rows, 1, "the density");
    material.p_speed = rows_positive(rows, 2, "the P speed");
    material.s_speed = rows_positive(rows, 3, "the S speed");
    /* Else the bulk modulus is not positive. */
    if (3 * material.p_speed * material.p_speed <= 4 * material.s_speed * material.s_speed)
        rows_fail(rows, "the P speed must be more than 1.155 times the S speed");
    model->materials = grow(rows, model->materials, model->material_count, sizeof material);
    model->materials[model->material_count++] = material;
}

static void read_node(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 4, "node X Y Z");
    struct node node = {.line = (int)rows->line};
    read_vector(rows, 1, "a coordinate", node.position);
    model->nodes = grow(rows, model->nodes, model->node_count, sizeof node);
    model->nodes[model->node_count++] = node;
}

static struct cell read_cell(const struct rows *rows, const struct model *model, int corners)
{
    struct cell cell = {.line = (int)rows->line};
    for (int corner = 0; corner < corners; corner++)
        cell.node[corner] = read_index(rows, 1 + corner, "a node", model->node_count);
    cell.material = read_index(rows, 1 + corners, "the material", model->material_count);
    return cell;
}

static void read_element(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 6, "element NODE NODE NODE NODE MATERIAL");
    model->elements = grow(rows, model->elements, model->element_count, sizeof(struct cell));
    model->elements[model->element_count++] = read_cell(rows, model, 4);
}

static void read_face(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 5, "absorb NODE NODE NODE MATERIAL");
    model->faces = grow(rows, model->faces, model->face_count, sizeof(struct cell));
    model->faces[model->face_count++] = read_cell(rows, model, 3);
}

static void read_slip(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 5, "slip NODE X Y Z");
    int index = read_index(rows, 1, "the node", model->node_count);
    if (!is_zero(model->nodes[index].slip))
        rows_fail(rows, "node %d has a slip already", index + 1);
    read_vector(rows, 2, "the slip", model->nodes[index].slip);
}

static void read_receiver(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 2, "receiver NODE");
    model->receivers = grow(rows, model->receivers, model->receiver_count, sizeof(int));
    model->receivers[model->receiver_count++] = read_index(rows, 1, "the node", model->node_count);
}

static void read_format(const struct rows *rows, struct model *model)
{
    (void)model;
    rows_expect(rows, 2, "format VERSION");
    if (rows_number(rows, 1, "the format") != 1)
        rows_fail(rows, "this program reads format 1, not %.40s", rows->field[1]);
}

static void read_time(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 4, "time STEP_SECONDS STEPS STEPS_BETWEEN_REPORTS");
    model->step_s = rows_positive(rows, 1, "the time step");
    model->steps = rows_integer(rows, 2, "the number of steps", 1, MAX_STEPS);
    model->report_steps = rows_integer(rows, 3, "the steps between reports", 1, MAX_STEPS);
}

static void read_fault(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 5, "fault NORMAL_X NORMAL_Y NORMAL_Z RISE_SECONDS");
    read_vector(rows, 1, "the normal", model->fault_normal);
    if (is_zero(model->fault_normal))
        rows_fail(rows, "the fault's normal must not be zero");
    model->rise_s = rows_positive(rows, 4, "the rise time");
}

static void read_damping(const struct rows *rows, struct model *model)
{
    rows_expect(rows, 2, "damping PER_SECOND");
    model->damping_per_s = rows_number(rows, 1, "the damping");
    if (model->damping_per_s < 0)
        rows_fail(rows, "the damping must not be negative");
}

static const struct {
    const char *name;
    void (*read)(const struct rows *, struct model *);
    bool needed, once;
} keywords[] = {
    {"element", read_element, .needed = true},
    {"node", read_node, .needed = true},
    {"absorb", read_face, .needed = false},
    {"slip", read_slip, .needed = true},
    {"receiver", read_receiver, .needed = false},
    {"material", read_material, .needed = true},
    {"format", read_format, .once = true},
    {"time", read_time, .needed = true, .once = true},
    {"fault", read_fault, .needed = true, .once = true},
    {"damping", read_damping, .once = true},
};
#define KEYWORD_COUNT (sizeof keywords / sizeof keywords[0])

void read_model(const char *path, struct model *model)
{
    *model = (struct model){.path = path};
    long seen_at[KEYWORD_COUNT] = {0};
    struct rows rows;
    rows_open(&rows, path);
    while (rows_next(&rows)) {
        size_t kind = 0;
        while (kind < KEYWORD_COUNT && !rows_is(&rows, 0, keywords[kind].name))
            kind++;
        if (kind == KEYWORD_COUNT)
            rows_fail(&rows,
                      "unknown keyword '%.40s'; a row starts with format, time, fault, damping, "
                      "material, node, element, absorb, slip, receiver or #",
                      rows.field[0]);
        if (keywords[kind].once && seen_at[kind])
            rows_fail(&rows, "'%s' was given on line %ld", keywords[kind].name, seen_at[kind]);
        seen_at[kind] = rows.line;
        keywords[kind].read(&rows, model);
    }
    for (size_t kind = 0; kind < KEYWORD_COUNT; kind++)
        if (keywords[kind].needed && !seen_at[kind])
            rows_fail(&rows, "the file ends with no '%s' row", keywords[kind].name);
    rows_close(&rows);
}

void free_model(struct model *model)
{
    free(model->materials);
    free(model->nodes);
    free(model->elements);
    free(model->faces);
    free(model->receivers);
}
