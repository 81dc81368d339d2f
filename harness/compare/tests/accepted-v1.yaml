version: 1
removed:
  - row: app/gone/memo
    reason: The input is obsolete.
losses:
  - row: "*/a/memo"
    up_to: 12%
    reason: The table is smaller now.
