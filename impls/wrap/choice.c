/* Decides which wrappers are written, what they are called, and which calls go to them. */
#include "impls/wrap/options.h"
#include "impls/wrap/wrapper.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Below this, the look-ups of a program that repeats nothing would show. */
#define LEAST_CYCLES 30
#define CYCLES_A_WORD 6
/* A way out that is this many times cheaper than that loses to a hit, so the dearest way must be
 * as many times dearer. */
#define SHORT_CUT_FACTOR 3

static const char *why_it_cannot_pay(const struct wrapper *wrapper)
{
    const struct libm *libm = wrapper->libm;
    if (libm) {
        bool is_as_quick_as_a_hit = libm->is_cheap && libm->signature[0] == 'F';
        return libm->is_on_request || (is_as_quick_as_a_hit && !options.all && !options.libm)
                   ? "is too cheap"
                   : NULL;
    }
    struct cycles cycles = wrapper->function->effects->cycles;
    long long bytes = clang_Type_getSizeOf(clang_getResultType(type_of(wrapper->function->cursor)));
    size_t words = wrapper->key.count + wrapper->outputs.count + (bytes > 0 ? (bytes + 7) / 8 : 0);
    double needed = LEAST_CYCLES + CYCLES_A_WORD * (double)words;
    if (cycles.most < needed)
        return text("is too cheap: a table needs %.0f cycles, and it takes about %.0f", needed,
                    cycles.most);
    if (SHORT_CUT_FACTOR * cycles.least < needed && cycles.most < SHORT_CUT_FACTOR * needed)
        return text("may be too cheap: from %.0f to %.0f cycles, and a table needs %.0f",
                    cycles.least, cycles.most, needed);
    /* Several values together take many more forms than each argument of libm within, so their
     * table is larger and its hits slower. It must be well ahead of libm's own tables. */
    double saved = (fmin(cycles.least, cycles.beyond_libm) + cycles.beyond_libm) / 2;
    if (wrapper->key.count > 1 && cycles.beyond_libm < cycles.most && saved < needed + LEAST_CYCLES)
        return "would save little beyond the tables of its calls to libm";
    return NULL;
}

static struct list named(const char *option, const char *name, bool must_be_possible)
{
    struct list found = {0};
    const struct wrapper *refused = NULL;
    EACH (struct wrapper, wrapper, wrappers) {
        if (is_called(wrapper, name) && wrapper->refusal)
            refused = wrapper;
        else if (is_called(wrapper, name))
            list_add(&found, wrapper);
    }
    if (!found.count && refused && must_be_possible)
        stop("%s: %s cannot be memoized: it %s", spot_text(refused->function->spot), name,
             refused->refusal);
    if (!found.count && !refused && !options.if_present && !libm_named(name))
        stop("%s: these files define no function '%s'; without --out, they are listed", option,
             name);
    return found;
}

static void check_bits(const struct wrapper *wrapper)
{
    bool can_round = wrapper->libm;
    for (size_t i = 0; i < wrapper->parameters.count; i++)
        can_round |= is_floating(type_of(clang_Cursor_getArgument(wrapper->function->cursor, i)));
    if (wrapper->bits && !can_round)
        stop("%s: %s cannot be approximated: it takes no float or double by value",
             wrapper->def ? wrapper->def->where : spot_text(wrapper->function->spot),
             wrapper->label);
}

static void take_names(void)
{
    EACH (char, name, options.functions) {
        struct list found = named("--function", name, true);
        EACH (struct wrapper, wrapper, found)
            wrapper->is_named = true;
    }
    EACH (struct approximation, approximation, options.approximations) {
        struct list found = named("--approximate", approximation->name, true);
        EACH (struct wrapper, wrapper, found) {
            wrapper->is_named = true;
            wrapper->bits = approximation->bits;
        }
    }
}

static void take_site(struct chosen_site *chosen)
{
    EACH (struct site, site, sites) {
        if (same(site->spot.source->path, chosen->path) && site->spot.line == chosen->line &&
            (!chosen->column || site->spot.column == chosen->column) && !site->wrapper->refusal)
            site->is_requested = chosen->is_found = true;
    }
    if (!chosen->is_found)
        stop("--site %s: no function that can be memoized is called there", chosen->typed);
}

/* A program that declares one of the paper's variables gets them all. */
static bool mentions_controls(const struct wrapper *wrapper)
{
    static const char *const kinds[] = {"Memoize", "alwaysReplace", "FullyOffline", "FullyOffLine"};
    bool is_mentioned = false;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        const char *name = text("_%s__%s", kinds[i], wrapper->mangled);
        const struct declaration *declared = map_get(&program.declared, name);
        if (declared &&
            (type_of(declared->cursor).kind != CXType_Int || map_get(&program.defined, name)))
            stop("%s: declare it as 'extern int %s;'", spot_text(spot_of(declared->cursor)), name);
        is_mentioned |= declared != NULL;
    }
    return is_mentioned;
}

static void consider(struct wrapper *wrapper)
{
    bool is_by_default = !options.all && !options.libm && !options.def &&
                         !options.functions.count && !options.sites.count;
    if (wrapper->refusal)
        return;
    check_bits(wrapper);
    bool is_mentioned = mentions_controls(wrapper);
    wrapper->has_controls = options.controls || wrapper->def || is_mentioned;
    wrapper->is_named |= is_mentioned && is_by_default;
    if (wrapper->is_named || (options.all && !wrapper->libm))
        return;
    if (is_by_default || (wrapper->libm && (options.all || options.libm)))
        wrapper->passed_over = why_it_cannot_pay(wrapper);
    else
        wrapper->passed_over = "was not asked for";
}

static void decide(struct site *site)
{
    struct wrapper *wrapper = site->wrapper;
    bool is_asked = site->is_requested || wrapper->is_named;
    if (wrapper->refusal || (wrapper->passed_over && !site->is_requested))
        return;
    const char *reason = site->obstacle;
    if (!reason && site->is_the_compilers && !wrapper->bits)
        reason = "the compiler folds or rewrites it";
    if (!reason && !is_asked && !options.all)
        reason = site->drawback;
    if (reason) {
        fprintf(stderr, "%s:%u: note: the call to %s is left alone: %s\n", spot_text(site->spot),
                site->spot.column, wrapper->label, reason);
        return;
    }
    site->is_rewritten = wrapper->is_chosen = true;
    wrapper->rewritten_calls++;
}

static bool is_in_name(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* The text is searched, as a local variable, a type or a macro would hide a wrapper too. */
static struct map names_like_wrappers(void)
{
    struct map names = {0};
    EACH (struct source, source, program.sources) {
        for (const char *start, *end = source->bytes; (start = end = strstr(end, "_wrapper"));) {
            while (start > source->bytes && is_in_name(start[-1]))
                start--;
            while (is_in_name(*end))
                end++;
            map_set(&names, text("%.*s", (int)(end - start), start), source);
        }
    }
    return names;
}

/* Overloads get different names too, so that no call can resolve otherwise than it did. */
static void give_name(struct wrapper *wrapper, struct map *in_use)
{
    const char *plain = wrapper->libm ? wrapper->label : name_of(wrapper->function->cursor);
    if (wrapper->def) {
        wrapper->name = wrapper->def->wrapper;
        if (map_get(&program.defined, wrapper->name))
            stop("%s: the program defines %s already", wrapper->def->where, wrapper->name);
    }
    for (int i = 1; !wrapper->name; i++) {
        const char *name = i == 1 ? text("%s_wrapper", plain) : text("%s_wrapper%d", plain, i);
        if (!map_get(in_use, name) && !map_get(&program.declared, name))
            wrapper->name = name;
    }
    map_set(in_use, wrapper->name, wrapper);
}

/* gcc computes such a pair in one call. With a table each, a miss would cost twice as much. */
static void keep_partners_or_part(struct site *site)
{
    const char *suffix = site->wrapper->label + strlen("sin");
    const struct wrapper *sine = wrapper_for_libm(libm_named(text("sin%s", suffix)));
    const struct wrapper *cosine = wrapper_for_libm(libm_named(text("cos%s", suffix)));
    site->has_partner = !sine->is_named && !cosine->is_named && !sine->has_controls &&
                        !cosine->has_controls && !sine->passed_over && !cosine->passed_over &&
                        !options.libm;
}

void choose(const struct list *defs)
{
    EACH (struct def, def, *defs)
        def_apply(def);
    take_names();
    EACH (struct chosen_site, chosen, options.sites)
        take_site(chosen);
    EACH (struct wrapper, wrapper, wrappers)
        consider(wrapper);
    EACH (char, name, options.excluded) {
        struct list found = named("--exclude", name, false);
        EACH (struct wrapper, wrapper, found)
            wrapper->passed_over = "is excluded";
    }
    EACH (struct site, site, sites) {
        decide(site);
        if (site->has_partner)
            keep_partners_or_part(site);
    }
    struct map in_use = names_like_wrappers();
    EACH (struct wrapper, wrapper, wrappers) {
        wrapper->is_chosen |= wrapper->is_named && !wrapper->passed_over;
        if (wrapper->is_chosen)
            give_name(wrapper, &in_use);
        else if (!wrapper->passed_over)
            wrapper->passed_over = "has no call here that could be rewritten";
    }
}
