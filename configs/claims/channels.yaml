# Section 6.4 of Ziarek et al.
version: 1
claims:
  - id: channels-mixed
    claim: Memoized communication speeds up transactions of which 60% only read
    published: {paper: ziarek-2007, table: section-6.4, row: 60% read-only, column: time}
    rows: {app: stmbench7/mixed, variant: channels}
    holds-above: 1
    note: &clients The paper gives no number of clients; our 100 share each routine's 16 entries.

  - id: channels-long
    claim: With 16 entries it speeds up transactions of over 80 parts
    published: {paper: ziarek-2007, table: section-6.4, row: over 80 parts, column: time}
    rows: {app: stmbench7/long, variant: channels}
    holds-above: 1
    note: *clients

  - id: channels-memory
    claim: 16 entries take at most 15% more memory
    published: {paper: ziarek-2007, table: section-6.4, row: 16 entries, column: memory}
    rows: {app: stmbench7, variant: channels, metric: peak-memory}
    holds-above: published
    note: At the default size, every input but scale has a tenth of the paper's design.

  - id: channels-use
    claim: Over a twentieth of the long transactions' searches use a memo
    published: {paper: ziarek-2007, table: section-6.4, row: over 80 parts, column: use}
    analysis:
      variant: channels
      app: stmbench7
      input: long
      value: find_part/used_memo
      over: find_part/calls
    unit: "%"
    holds-above: 5
    margin: 1
