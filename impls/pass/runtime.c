/*
 * The part of the pass's runtime that the plugin inlines, and so specialises by shape. It is
 * compiled to bitcode for each target and strategy.
 */
#include "impls/pass/runtime.h"
#include "impls/pass/gate.h"

/* The plugin gives each unit its own copy of the first, and of a slot. */
struct memo_embedded_function memo_pass_function;
__thread struct memo_pass_steady_slot memo_pass_steady_slot __attribute__((aligned(16)));

/* Keeps the declarations in the bitcode. */
const void *const memo_pass_out_of_line[] = {memo_pass_slow,          memo_pass_miss,
                                             memo_pass_look_up,       memo_pass_look_up_double,
                                             memo_pass_look_up_float, memo_pass_compute_double,
                                             memo_pass_compute_float};

/* Before a slot is read: another file's `const` function may have used its table meanwhile. */
void memo_pass_forget_loads(void)
{
    __asm__ volatile("" : : : "memory");
}

/* For a unit that is expected to hit: an open handle spares it the count. */
bool memo_pass_on_rare_leave(struct memo_slot *slot)
{
    return memo_unlikely(slot->handle <= 0) && memo_on_leave(slot);
}

/* For an execution whose inputs make no key. */
void memo_pass_keyless(const struct memo_pass_unit *unit)
{
    if (memo_unlikely(memo_this_object.runtime.counts))
        memo_pass_count_bypass(unit);
}

enum memo_answer memo_pass_peek(struct memo_slot *slot, uint32_t key_words, uint32_t steady_words,
                                uint32_t value_words, uint32_t cheap, const uint64_t *key,
                                uint64_t *value)
{
    if (memo_unlikely(!memo_is_steady(slot, key + key_words, steady_words)))
        return MEMO_UNSURE;
    const struct memo_shape shape = {key_words, value_words, 0, cheap};
    return memo_peek(slot->handle, shape, key, value, 0);
}

bool memo_pass_is_ordinary(uint64_t bits, uint32_t bytes, uint32_t is_result)
{
    return memo_is_ordinary(&bits, bytes,
                            is_result ? memo_ordinary_result : memo_ordinary_argument);
}
