/*
 * All of the pass's runtime that is never inlined. It is compiled once for each target and
 * strategy, and enters a module as finished machine code (embedding.h).
 */
#include "impls/pass/runtime.h"

#include "impls/core/describe.h"

enum {
    /* A level of recursion takes a few hundred bytes more stack through a table than without. */
    MEMO_DEEPEST_RECURSION = 1000,
    /* A short bypass must not turn a recursion exponential, nor a long one slow every level. */
    MEMO_BYPASSES_TO_GO_PLAIN = 1 << 15,
    MEMO_GUARDED_MISSES = 64,
    MEMO_SHORTEST_UNSTEADY_REST = 16,
    MEMO_LONGEST_UNSTEADY_REST = 1 << 22
};

/*
 * Defined where the object has its own function under a name of libm's, which may not be pure. Only
 * the definition is hidden: gold gives a hidden symbol that is missing an address other than null.
 */
extern __attribute__((weak)) const char memo_pass_own_libm;

static __thread struct {
    uint32_t depth, bypasses_in_a_row;
} memo_recursion;

/* Returns the list after this one. */
MEMO_OUTLINE const struct memo_field *memo_describe_fields(struct memo_description *out,
                                                           const struct memo_field *field,
                                                           const uint64_t *words)
{
    out->text[0] = '\0';
    for (; field->bytes; field++)
        memo_describe(out, (const char *)&words[field->word] + field->byte, field->bytes,
                      field->is_real ? MEMO_REAL : MEMO_INTEGER);
    return field + 1;
}

MEMO_OUTLINE __attribute__((cold)) void
memo_pass_differs(const struct memo_pass_unit *unit, const struct memo_call *call,
                  const uint64_t *key, const uint64_t *computed, const uint64_t *remembered)
{
    struct memo_description texts[3];
    const struct memo_field *results = memo_describe_fields(&texts[0], unit->fields, key);
    memo_describe_fields(&texts[1], results, computed);
    memo_describe_fields(&texts[2], results, remembered);
    memo_name_difference(call, texts[0].text, texts[1].text, texts[2].text);
}

/* Hidden from the optimiser, which could move inlined arithmetic past the reading of the flags. */
MEMO_INLINE bool memo_pass_run(const struct memo_pass_unit *unit, enum memo_answer answer,
                               const uint64_t *key, uint64_t *value)
{
    memo_pass_compute *compute = unit->compute;
    __asm__("" : "+r"(compute));
    if (memo_likely(!unit->compute_plainly))
        return compute(key, value, unit->core);
    if (answer == MEMO_MISS)
        memo_recursion.bypasses_in_a_row = 0;
    else if (memo_recursion.bypasses_in_a_row < MEMO_BYPASSES_TO_GO_PLAIN)
        memo_recursion.bypasses_in_a_row++;
    if (memo_recursion.depth >= MEMO_DEEPEST_RECURSION ||
        memo_recursion.bypasses_in_a_row == MEMO_BYPASSES_TO_GO_PLAIN)
        compute = unit->compute_plainly;
    memo_recursion.depth++;
    compute(key, value, unit->core);
    memo_recursion.depth--;
    return false;
}

/* Emptying a table is dear, so each change is followed by a longer leave than the last. */
MEMO_OUTLINE void memo_pass_adopt(struct memo_pass_steady_slot *steady, const uint64_t *words,
                                  uint32_t count)
{
    memo_handle handle = steady->slot.handle;
    memo_words_copy(steady->words, words, count);
    if (!handle)
        return;
    int saved_errno = errno;
    memo_embedded_clear(handle);
    errno = saved_errno;
    steady->slot.handle = handle < 0 ? handle : -handle;
    steady->slot.leave = (int32_t)steady->rest_calls;
    if (steady->rest_calls < MEMO_LONGEST_UNSTEADY_REST)
        steady->rest_calls = 2 * steady->rest_calls + MEMO_SHORTEST_UNSTEADY_REST;
}

MEMO_INLINE bool memo_pass_holds(const struct memo_pass_unit *unit, const uint64_t *value)
{
    return !(unit->member_bit & ~value[0]);
}

/* After a hit on an entry of a merged table that lacks this region's results: a miss after all. */
MEMO_OUTLINE void memo_pass_add_member(const struct memo_pass_unit *unit,
                                       const struct memo_call *call, const uint64_t *key,
                                       uint64_t *value)
{
    memo_handle handle = call->slot->handle;
    struct memo_table *table = memo_table_of(handle < 0 ? -handle : handle);
    if (table->counters) {
        uint64_t *hits = &table->counters->answers[MEMO_HIT];
        memo_write_shared(hits, memo_read_shared(hits) - 1);
        memo_count(table->counters, MEMO_MISS);
    }
    uint32_t controls = call->thread->controls;
    struct memo_guard guard;
    memo_guard_enter(&guard, call->thread->errno_location, false);
    memo_pass_run(unit, MEMO_MISS, key, value);
    if (memo_guard_leave(&guard, false) && controls == call->thread->controls)
        memo_chosen_amend(&table->strategy, call->shape, key, value);
}

/* Returns whether the call is over. If not, `value` is ready for `compute`. */
MEMO_OUTLINE bool memo_pass_serve_member(const struct memo_pass_unit *unit,
                                         const struct memo_call *call, enum memo_answer answer,
                                         const uint64_t *key, uint64_t *value)
{
    bool verifying = answer == MEMO_MISS && call->verifying;
    if (answer != MEMO_HIT && !verifying) {
        for (uint32_t i = 0; i < unit->value_words; i++)
            value[i] = 0;
        return false;
    }
    if (memo_pass_holds(unit, value))
        return !verifying;
    if (verifying)
        memo_abandon(call);
    memo_pass_add_member(unit, call, key, value);
    return true;
}

MEMO_INLINE void memo_pass_introduce(const struct memo_pass_unit *unit)
{
    if (memo_likely(memo_read_shared(&unit->function->function.name)))
        return;
    memo_write_shared(&unit->function->fields, unit->fields);
    memo_write_shared(&unit->function->function.expected_entries, unit->expected_entries);
    memo_write_shared(&unit->function->function.break_even_hits, unit->break_even_hits);
    memo_write_shared(&unit->function->function.has_hidden_state,
                      unit->has_epoch || unit->steady_words || unit->member_bit);
    __atomic_store_n(&unit->function->function.name, unit->name, __ATOMIC_RELEASE);
}

void memo_pass_count_bypass(const struct memo_pass_unit *unit)
{
    memo_pass_introduce(unit);
    memo_count_tableless(memo_this_object.runtime.process, &unit->function->function);
}

/* For any unit and any setting. */
MEMO_OUTLINE void memo_pass_go_whole_way(const struct memo_pass_unit *unit, struct memo_slot *slot,
                                         enum memo_answer answer, uint32_t inferred,
                                         const uint64_t *key, uint64_t *value, void *site)
{
    memo_pass_introduce(unit);
    struct memo_call call;
    call.slot = slot;
    call.shape = (struct memo_shape){unit->key_words, unit->value_words, 0, false};
    call.site = (uintptr_t)site;
    call.inferred = inferred;
    call.follows_controls = false;
    if (memo_unlikely(&memo_pass_own_libm) && !unit->knows_own_libm) {
        slot->leave = INT32_MAX;
        answer = MEMO_BYPASS;
    }
    if (memo_unlikely(!memo_is_steady(slot, key + unit->key_words, unit->steady_words))) {
        void *whole = slot;
        memo_pass_adopt((struct memo_pass_steady_slot *)whole, key + unit->key_words,
                        unit->steady_words);
        answer = slot->leave > 0 ? MEMO_BYPASS : MEMO_UNSURE;
    }
    if (unit->compute_plainly && memo_on_leave(slot))
        answer = MEMO_BYPASS;
    if (answer != MEMO_BYPASS)
        answer = memo_embedded_begin(&call, unit->function,
                                     answer == MEMO_HIT ? MEMO_UNSURE : answer, key, value);
    if (unit->member_bit ? memo_pass_serve_member(unit, &call, answer, key, value)
                         : answer == MEMO_HIT)
        return;
    bool verifying = answer == MEMO_MISS && call.verifying;
    uint64_t *computed = verifying ? __builtin_alloca(unit->value_words * sizeof *value) : value;
    if (memo_unlikely(verifying))
        memo_words_copy(computed, value, unit->value_words);
    bool ordinary = memo_pass_run(unit, answer, key, computed);
    if (answer == MEMO_MISS && !memo_embedded_finish(&call, key, computed, ordinary, value))
        memo_pass_differs(unit, &call, key, computed, value);
    if (memo_unlikely(verifying))
        memo_words_copy(value, computed, unit->value_words);
}

/* An open handle shows that all is set up, and that nothing is counted, timed or verified. */
MEMO_INLINE bool memo_pass_is_strategy_alone(const struct memo_pass_unit *unit, memo_handle handle)
{
    return handle > 0 && !memo_table_of(handle)->tier && !memo_table_of(handle)->steered &&
           !unit->compute_plainly && !unit->steady_words && !unit->member_bit &&
           memo_within_share(&memo_this_thread.thread.account, 0);
}

/* What is left of memo_begin and memo_finish then. The call's state stays in registers. */
MEMO_INLINE void memo_pass_go_short_way(const struct memo_pass_unit *unit, struct memo_slot *slot,
                                        struct memo_shape shape, enum memo_answer answer,
                                        bool inferred, const uint64_t *key, uint64_t *value,
                                        void *site)
{
    struct memo_table *table = memo_table_of(slot->handle);
    struct memo_thread *thread = &memo_this_thread.thread;
    slot->leave = 0;
    if (answer == MEMO_UNSURE)
        answer = memo_chosen_lookup(&table->strategy, shape, key, value, (uintptr_t)site);
    if (answer == MEMO_HIT)
        return;
    if (answer == MEMO_BYPASS) {
        memo_grant_leave(table, shape);
        unit->compute(key, value, unit->core);
        return;
    }
    struct memo_guard guard;
    uint32_t controls = thread->controls;
    memo_guard_enter(&guard, thread->errno_location, inferred);
    memo_chosen_calling(&table->strategy, memo_guard_cycles(&guard, inferred));
    bool ordinary = unit->compute(key, value, unit->core);
    memo_chosen_returned(&table->strategy);
    if (memo_likely(memo_guard_leave(&guard, inferred && ordinary) && controls == thread->controls))
        memo_chosen_store(&table->strategy, shape, key, value);
}

void memo_pass_slow(const struct memo_pass_unit *unit, struct memo_slot *slot,
                    enum memo_answer answer, uint32_t inferred, const uint64_t *key,
                    uint64_t *value, void *site)
{
    const struct memo_shape shape = {unit->key_words, unit->value_words, 0, false};
    site = site ? site : __builtin_return_address(0);
    if (memo_unlikely(!memo_pass_is_strategy_alone(unit, slot->handle)))
        memo_pass_go_whole_way(unit, slot, answer, inferred, key, value, site);
    else if (memo_is_one_to_one(shape))
        memo_pass_go_short_way(unit, slot, memo_one_to_one, answer, inferred, key, value, site);
    else
        memo_pass_go_short_way(unit, slot, shape, answer, inferred, key, value, site);
}

/*
 * Reading the flags is most of a guard. While none is set, once will do: after the call. If one is,
 * it may be older, and the next misses go the way that can tell.
 */
void memo_pass_miss(const struct memo_pass_unit *unit, struct memo_slot *slot,
                    enum memo_answer answer, const uint64_t *key, uint64_t *value)
{
    static __thread uint32_t guarded_misses;
    const struct memo_thread *thread = &memo_this_thread.thread;
    if (memo_unlikely(answer != MEMO_MISS || guarded_misses ||
                      !memo_within_share(&thread->account, 0))) {
        guarded_misses -= guarded_misses && answer == MEMO_MISS;
        memo_pass_slow(unit, slot, answer, false, key, value, __builtin_return_address(0));
        return;
    }
    struct memo_table *table = memo_table_of(slot->handle);
    struct memo_guard guard;
    memo_guard_enter(&guard, thread->errno_location, true);
    unit->compute(key, value, unit->core);
    if (memo_unlikely(!memo_guard_leave(&guard, false)))
        guarded_misses = MEMO_GUARDED_MISSES;
    else if (memo_is_one_to_one(table->shape))
        memo_chosen_store(&table->strategy, memo_one_to_one, key, value);
    else
        memo_chosen_store(&table->strategy, table->shape, key, value);
}

void memo_pass_look_up(const struct memo_pass_unit *unit, struct memo_slot *slot, uint32_t inferred,
                       const uint64_t *key, uint64_t *value, void *site)
{
    const struct memo_shape two = {2, 1, 0, false}, three = {3, 1, 0, false};
    const struct memo_shape any = {unit->key_words, unit->value_words, 0, false};
    enum memo_answer answer;
    if (!memo_is_steady(slot, key + any.key_words, unit->steady_words))
        answer = MEMO_UNSURE;
    else if (memo_is_one_to_one(any))
        answer = memo_peek(slot->handle, memo_one_to_one, key, value, 0);
    else if (any.value_words == 1 && any.key_words == 2)
        answer = memo_peek(slot->handle, two, key, value, 0);
    else if (any.value_words == 1 && any.key_words == 3)
        answer = memo_peek(slot->handle, three, key, value, 0);
    else
        answer = memo_peek(slot->handle, any, key, value, 0);
    if (answer != MEMO_HIT || !memo_pass_holds(unit, value))
        memo_pass_slow(unit, slot, answer, inferred, key, value, site);
}

#define MEMO_DEFINE_LOOK_UP(real)                                                                  \
    bool memo_pass_compute_##real(const uint64_t *key, uint64_t *value, void (*core)(void))        \
    {                                                                                              \
        *value = memo_##real##_bits(((real(*)(real))core)(memo_bits_##real(*key)));                \
        return memo_ordinary_##real(*value, memo_ordinary_result);                                 \
    }                                                                                              \
                                                                                                   \
    MEMO_OUTLINE real memo_pass_slow_##real(const struct memo_pass_unit *unit,                     \
                                            struct memo_slot *slot, uint32_t infers,               \
                                            enum memo_answer answer, uint64_t key)                 \
    {                                                                                              \
        uint64_t value;                                                                            \
        memo_pass_slow(unit, slot, answer,                                                         \
                       infers &&memo_ordinary_##real(key, memo_ordinary_argument), &key, &value,   \
                       __builtin_return_address(0));                                               \
        return memo_bits_##real(value);                                                            \
    }                                                                                              \
                                                                                                   \
    __attribute__((aligned(64))) real memo_pass_look_up_##real(                                    \
        const struct memo_pass_unit *unit, struct memo_slot *slot, uint32_t infers, real x)        \
    {                                                                                              \
        uint64_t key = memo_##real##_bits(x), value;                                               \
        enum memo_answer answer = memo_peek(slot->handle, memo_one_to_one, &key, &value, 0);       \
        if (answer == MEMO_HIT)                                                                    \
            return memo_bits_##real(value);                                                        \
        if (answer == MEMO_BYPASS)                                                                 \
            return ((real(*)(real))unit->core)(x);                                                 \
        return memo_pass_slow_##real(unit, slot, infers, answer, key);                             \
    }

MEMO_DEFINE_LOOK_UP(double)
MEMO_DEFINE_LOOK_UP(float)
