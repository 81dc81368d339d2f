/* Reads `tolerance: 0.1%` or `tolerance: {relative: 1e-3, floor: 1e-9}`. */
#include "harness/experiment/tolerance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/experiment/section.h"

static bool read_amount(const struct section *section, const char *key, bool is_share,
                        double *amount)
{
    const char *text = NULL;
    if (!section_text(section, key, &text))
        return false;
    if (!text)
        return true;
    char *end;
    *amount = strtod(text, &end);
    const char *unit = end + strspn(end, " ");
    bool is_percent = is_share && strcmp(unit, "%") == 0;
    if (end == text || (*unit && !is_percent) || !isfinite(*amount) || signbit(*amount))
        return fail_at(section->error, section_node(section, key),
                       "'%s' must be a number that is not negative, such as %s, not '%.100s'", key,
                       is_share ? "0.001, 1e-3 or 0.1%" : "1e-9", text);
    *amount /= is_percent ? 100 : 1;
    return true;
}

bool tolerance_read(const struct section *section, struct tolerance *tolerance)
{
    static const char *const keys[] = {"relative", "floor", NULL};
    struct section inner = {section->pool, section->error, section_node(section, "tolerance")};
    tolerance->is_stated = inner.map != NULL;
    if (!inner.map || inner.map->kind != NODE_MAP)
        return read_amount(section, "tolerance", true, &tolerance->relative);
    return section_check(&inner, "a tolerance", keys) &&
           section_require(&inner, "relative", "a tolerance") &&
           read_amount(&inner, "relative", true, &tolerance->relative) &&
           read_amount(&inner, "floor", false, &tolerance->floor);
}
