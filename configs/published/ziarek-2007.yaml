# The figures that the text states. Those of its charts are left out, as they cannot be read exactly.
version: 1
short: Ziarek et al. 2007
cite: >-
  Lukasz Ziarek, Jeremy Orlow and Suresh Jagannathan, Memoizing Communication, Purdue University,
  CSD TR 07-019, 2007
tables:
  - id: section-6.4
    name: Section 6.4
    title: STMBench7 in Concurrent ML, with memoization against without
    machine: Pentium 4 at 2.4 GHz with 1 GB
    note: The paper says "improvement"; we read it as time saved, which is the harder to match.
    columns:
      - {id: time, heading: Time saved, unit: "%", means: saved}
      - {id: memory, heading: More memory, unit: "%", means: increase}
      - {id: use, heading: Use of memos, unit: words}
    rows:
      60% read-only: [20%, "-", "-"]
      over 80 parts: [30%, "-", grows with the length and the entries]
      best: [43%, "-", "-"]
      16 entries: ["-", 15%, "-"]
      32 entries: ["-", 18%, "-"]
