# The default wrap against the paper's best column: 65,536 entries that replace on a collision.
version: 1
claims:
  - id: wrap-atmi
    claim: Source wrappers speed up ATMI
    published: {paper: besnard-2019, table: table-1, row: atmi, column: 65536-u}
    rows: {app: atmi, variant: wrap}
    holds-above: 1
    note: &own Our wrappers choose their functions, and use adaptive; wrap-tables has the paper's table.

  - id: wrap-equake
    claim: Source wrappers speed up equake
    published: {paper: besnard-2019, table: table-1, row: equake, column: 65536-u}
    rows: {app: equake, variant: wrap}
    holds-above: 1
    note: *own

  - id: wrap-fft
    claim: Source wrappers speed up fft
    published: {paper: besnard-2019, table: table-1, row: fft, column: 65536-u}
    rows: {app: fft, variant: wrap}
    holds-above: 1
    note: *own

  - id: wrap-rgb2hsi
    claim: Source wrappers speed up rgb2hsi
    published: {paper: besnard-2019, table: table-1, row: rgb2hsi, column: 65536-u}
    rows: {app: rgb2hsi, variant: wrap}
    holds-above: 1
    note: *own

  - id: wrap-mean
    claim: Source wrappers speed up the four apps
    published: {paper: besnard-2019, table: table-1, row: mean, column: 65536-u}
    rows: {app: &apps [atmi, equake, fft, rgb2hsi], variant: wrap}
    holds-above: 1
    note: *own

  - id: wrap-energy-mean
    claim: Source wrappers save energy on the four apps
    published: {paper: besnard-2019, table: table-2, row: mean, column: 65536-u}
    rows: {app: *apps, variant: wrap, metric: energy}
    holds-above: 1
    note: *own
