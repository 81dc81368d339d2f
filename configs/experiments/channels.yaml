name: channels
about: Time and memory of stmbench7 at the points of section 6.4 of Ziarek et al., on a design of their size.
budget: 15m
size: full
apps: stmbench7
variants:
  - channels
  - {name: channels-32, languages: other, env: {MEMO_CHANNEL_ENTRIES: 32}}
  - {name: channels-256, languages: other, env: {MEMO_CHANNEL_ENTRIES: 256}}
claims: channels
