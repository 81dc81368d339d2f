name: channels
about: A program on memo_channels.h, with 16 entries for each memoized routine, as in Ziarek et al. (2007).
languages: other
env: {MEMO_CHANNEL_ENTRIES: 16}
