/* The design: a tree of assemblies over components, each a graph of parts. Every node is a server.
 */
#ifndef STMBENCH7_DESIGN_H
#define STMBENCH7_DESIGN_H

#include <memo_channels.h>

#define LINKS 6 /* from an assembly or a part */
#define NOBODY 0

MEMO_CHANNEL(node_channel, struct node);

/*
 * A server offers this on the channel by which others know it. A reader peeks at it. A writer takes
 * it, and sends a new one to `update`.
 */
struct node {
    node_channel update;
    node_channel links[LINKS];
    int link_count;
    int part;    /* its number in its component, from 1; else 0 */
    int height;  /* of a part */
    int version; /* the commits that have written it */
    int writer;  /* the client whose change is not yet committed, or NOBODY */
    int index;   /* of a part, among all */
};

struct sizes {
    int complex_assemblies, base_assemblies, components, parts;
};

struct design {
    struct sizes sizes;
    uint64_t seed;
    node_channel *nodes; /* in the order of `sizes`; the first is the root */
};

static inline int first_height(int index)
{
    return 1 + index % 97;
}

static inline long first_part(const struct sizes *sizes)
{
    return (long)sizes->complex_assemblies + sizes->base_assemblies + sizes->components;
}

static inline long node_count(const struct sizes *sizes)
{
    return first_part(sizes) + (long)sizes->components * sizes->parts;
}

struct build_design {
    struct design *in;
    struct {
    } out;
};
MEMO_DECLARE_ROUTINE(build_design);

#endif
