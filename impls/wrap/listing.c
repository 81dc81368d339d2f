/* One line a function: what becomes of it, and why. */
#include "impls/wrap/options.h"
#include "impls/wrap/wrapper.h"

#include <stdio.h>

static const char *verdict(const struct wrapper *wrapper)
{
    if (wrapper->refusal)
        return text("cannot be memoized: it %s", wrapper->refusal);
    if (!wrapper->is_chosen)
        return text("can be memoized, but is left alone: it %s", wrapper->passed_over);
    const char *line = text("%s at %zu of %zu calls", options.out ? "wrapped" : "can be memoized",
                            wrapper->rewritten_calls, wrapper->calls);
    if (wrapper->key.count)
        append(&line, "; key: %s", list_join(&wrapper->key, ", "));
    if (wrapper->bits)
        append(&line, "; ignores %u bits", wrapper->bits);
    if (wrapper->has_controls)
        append(&line, "; switch: _Memoize__%s", wrapper->mangled);
    return line;
}

void print_listing(void)
{
    EACH (struct wrapper, wrapper, wrappers) {
        bool is_shown =
            wrapper->libm ? wrapper->calls : wrapper->function->spot.source->relative != NULL;
        if (wrapper->is_chosen || (is_shown && !options.out))
            printf("%s: %s: %s\n", wrapper->libm ? "libm" : spot_text(wrapper->function->spot),
                   wrapper->label, verdict(wrapper));
    }
}
