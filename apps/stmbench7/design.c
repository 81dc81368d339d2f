#include "design.h"

#include "../input/random.h"

struct server {
    struct {
        node_channel offer;
        struct node node;
    } in;
    struct {
    } out;
};

MEMO_ROUTINE(server)
{
    MEMO_BEGIN;
    for (;;) {
        MEMO_SEND(self->in.offer, self->in.node);
        MEMO_RECEIVE(self->in.node.update, &self->in.node);
    }
    MEMO_END;
}

static void link_to(struct node *node, const struct design *design, long target)
{
    node->links[node->link_count++] = design->nodes[target];
}

/* The complex assemblies are a heap. Those without children share out the base assemblies. */
static void link_assembly(struct node *node, const struct design *design, long number)
{
    const struct sizes *sizes = &design->sizes;
    for (long child = LINKS * number + 1;
         child <= LINKS * number + LINKS && child < sizes->complex_assemblies; child++)
        link_to(node, design, child);
    if (!node->link_count)
        link_to(node, design, sizes->complex_assemblies + number % sizes->base_assemblies);
}

/*
 * Half of a part's links are to its children in a heap, so that every part can be reached and the
 * low numbers lie nearest to the first. The rest go to parts that are no further, at random.
 */
static void link_part(struct node *node, const struct design *design, long index,
                      struct random *random)
{
    long parts = design->sizes.parts, number = index % parts;
    long first = first_part(&design->sizes) + index - number, branches = LINKS / 2;
    for (long child = branches * number + 1; child <= branches * (number + 1) && child < parts;
         child++)
        link_to(node, design, first + child);
    long near = branches * (number + 1) + 1;
    while (node->link_count < LINKS)
        link_to(node, design, first + random_below(random, near < parts ? near : parts));
    node->part = (int)number + 1;
    node->index = (int)index;
    node->height = first_height(node->index);
}

static struct node describe(const struct design *design, long number, struct random *random)
{
    const struct sizes *sizes = &design->sizes;
    long first_component = (long)sizes->complex_assemblies + sizes->base_assemblies;
    struct node node = {0};
    if (number < sizes->complex_assemblies)
        link_assembly(&node, design, number);
    else if (number < first_component)
        link_to(&node, design, first_component + random_below(random, sizes->components));
    else if (number < first_part(sizes))
        link_to(&node, design, first_part(sizes) + (number - first_component) * sizes->parts);
    else
        link_part(&node, design, number - first_part(sizes), random);
    return node;
}

MEMO_ROUTINE(build_design)
{
    MEMO_BEGIN;
    struct design *design = self->in;
    struct random random = {design->seed};
    for (long i = 0; i < node_count(&design->sizes); i++)
        MEMO_NEW_CHANNEL(design->nodes[i]);
    for (long i = 0; i < node_count(&design->sizes); i++) {
        struct node node = describe(design, i, &random);
        MEMO_NEW_CHANNEL(node.update);
        MEMO_SPAWN(server, design->nodes[i], node);
    }
    MEMO_END;
}
