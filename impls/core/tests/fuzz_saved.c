/* libFuzzer's entry for the reader of saved tables. */
#include "impls/core/saved/format.h"

#include <stdlib.h>

/* Every key that is found must be the one that was asked for. */
static void look_up_in(const struct memo_saved_file *file, const struct memo_saved_head *head)
{
    struct memo_entries entries = {0};
    if (memo_find_saved(file, &head->identity, &entries))
        abort();
    for (uint32_t i = 0; i <= entries.count && i < 64; i++) {
        static const uint64_t zeros[MEMO_MAX_WORDS];
        const uint64_t *key = i < entries.count ? memo_entry_at(&entries, i) : zeros;
        uint32_t position = memo_find_entry(&entries, key, false);
        if (position == entries.count)
            continue;
        const uint64_t *found = memo_entry_at(&entries, position);
        if (found + entries.stride > file->end ||
            memcmp(found, key, sizeof *key * entries.key_words) != 0)
            abort();
    }
}

/* Gives the file a right checksum, as a forger would, so that the fuzzer gets past it. */
static void seal(uint64_t *words, size_t count)
{
    uint64_t sum = 0;
    for (size_t at = MEMO_SAVED_PREAMBLE_WORDS; at + sizeof(struct memo_saved_head) / 8 < count;) {
        const struct memo_saved_head *head = (const void *)(words + at);
        if (head->count > count || head->identity.key_words > count ||
            head->identity.value_words > count || memo_table_words(head) >= count - at)
            return;
        const struct memo_entries entries = memo_entries_of(head);
        words[count - 1] = sum = memo_sum_table(sum, head, &entries);
        at += memo_table_words(head);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    uint64_t *words = malloc(count + !count);
    if (!words)
        return 0;
    memcpy(words, bytes, count);
    for (int round = 0; round < 2; round++) {
        struct memo_saved_file file = {0};
        memo_read_saved(&file, words, count);
        for (const struct memo_saved_head *head = NULL; (head = memo_next_table(&file, head));)
            look_up_in(&file, head);
        seal(words, count / 8);
    }
    free(words);
    return 0;
}
