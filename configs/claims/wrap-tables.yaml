# Every cell of Tables 1 and 2 of Besnard et al. Where a published figure is within 2% of 1, the claim
# is that the table gains little, which we take to be under 10%.
version: 1
claims:
  - id: wrap-atmi-keep-256
    claim: 256 entries, keeping, do little for ATMI
    published: {paper: besnard-2019, table: table-1, row: atmi, column: 256-nu}
    rows: {app: atmi, variant: wrap-keep-256}
    holds-below: 1.1
    note: &little '"Little" is taken to be a gain of under 10%.'

  - id: wrap-atmi-replace-256
    claim: 256 entries, replacing, do little for ATMI
    published: {paper: besnard-2019, table: table-1, row: atmi, column: 256-u}
    rows: {app: atmi, variant: wrap-replace-256}
    holds-below: 1.1
    note: *little

  - id: wrap-atmi-keep-65536
    claim: 65,536 entries, keeping, speed up ATMI
    published: {paper: besnard-2019, table: table-1, row: atmi, column: 65536-nu}
    rows: {app: atmi, variant: wrap-keep-65536}
    holds-above: 1

  - id: wrap-atmi-replace-65536
    claim: 65,536 entries, replacing, speed up ATMI
    published: {paper: besnard-2019, table: table-1, row: atmi, column: 65536-u}
    rows: {app: atmi, variant: wrap-replace-65536}
    holds-above: 1

  - id: wrap-equake-keep-256
    claim: 256 entries, keeping, do little for equake
    published: {paper: besnard-2019, table: table-1, row: equake, column: 256-nu}
    rows: {app: equake, variant: wrap-keep-256}
    holds-below: 1.1
    note: *little

  - id: wrap-equake-replace-256
    claim: 256 entries, replacing, speed up equake
    published: {paper: besnard-2019, table: table-1, row: equake, column: 256-u}
    rows: {app: equake, variant: wrap-replace-256}
    holds-above: 1

  - id: wrap-equake-keep-65536
    claim: 65,536 entries, keeping, do little for equake
    published: {paper: besnard-2019, table: table-1, row: equake, column: 65536-nu}
    rows: {app: equake, variant: wrap-keep-65536}
    holds-below: 1.1
    note: *little

  - id: wrap-equake-replace-65536
    claim: 65,536 entries, replacing, speed up equake
    published: {paper: besnard-2019, table: table-1, row: equake, column: 65536-u}
    rows: {app: equake, variant: wrap-replace-65536}
    holds-above: 1

  - id: wrap-fft-keep-256
    claim: 256 entries, keeping, slow down fft
    published: {paper: besnard-2019, table: table-1, row: fft, column: 256-nu}
    rows: {app: fft, variant: wrap-keep-256}
    holds-below: 1
    not-comparable: &angles >-
      the paper's fft filled its table with angles that never came again, and ours repeats its first

  - id: wrap-fft-replace-256
    claim: 256 entries, replacing, speed up fft
    published: {paper: besnard-2019, table: table-1, row: fft, column: 256-u}
    rows: {app: fft, variant: wrap-replace-256}
    holds-above: 1

  - id: wrap-fft-keep-65536
    claim: 65,536 entries, keeping, slow down fft
    published: {paper: besnard-2019, table: table-1, row: fft, column: 65536-nu}
    rows: {app: fft, variant: wrap-keep-65536}
    holds-below: 1
    not-comparable: *angles

  - id: wrap-fft-replace-65536
    claim: 65,536 entries, replacing, speed up fft
    published: {paper: besnard-2019, table: table-1, row: fft, column: 65536-u}
    rows: {app: fft, variant: wrap-replace-65536}
    holds-above: 1

  - id: wrap-rgb2hsi-keep-256
    claim: 256 entries, keeping, slow down rgb2hsi
    published: {paper: besnard-2019, table: table-1, row: rgb2hsi, column: 256-nu}
    rows: {app: rgb2hsi, variant: wrap-keep-256}
    holds-below: 1

  - id: wrap-rgb2hsi-replace-256
    claim: 256 entries, replacing, speed up rgb2hsi
    published: {paper: besnard-2019, table: table-1, row: rgb2hsi, column: 256-u}
    rows: {app: rgb2hsi, variant: wrap-replace-256}
    holds-above: 1

  - id: wrap-rgb2hsi-keep-65536
    claim: 65,536 entries, keeping, speed up rgb2hsi
    published: {paper: besnard-2019, table: table-1, row: rgb2hsi, column: 65536-nu}
    rows: {app: rgb2hsi, variant: wrap-keep-65536}
    holds-above: 1

  - id: wrap-rgb2hsi-replace-65536
    claim: 65,536 entries, replacing, speed up rgb2hsi
    published: {paper: besnard-2019, table: table-1, row: rgb2hsi, column: 65536-u}
    rows: {app: rgb2hsi, variant: wrap-replace-65536}
    holds-above: 1

  - id: wrap-mean-keep-256
    claim: 256 entries, keeping, slow down the apps but fft
    published: {paper: besnard-2019, table: table-1, row: [atmi, equake, rgb2hsi], column: 256-nu}
    rows: {app: [atmi, equake, rgb2hsi], variant: wrap-keep-256}
    holds-below: 1
    note: &three The mean leaves out fft, which is not comparable without replacement.

  - id: wrap-mean-replace-256
    claim: 256 entries, replacing, speed up the four apps
    published: {paper: besnard-2019, table: table-1, row: mean, column: 256-u}
    rows: {app: [atmi, equake, fft, rgb2hsi], variant: wrap-replace-256}
    holds-above: 1

  - id: wrap-mean-keep-65536
    claim: 65,536 entries, keeping, speed up the apps but fft
    published: {paper: besnard-2019, table: table-1, row: [atmi, equake, rgb2hsi], column: 65536-nu}
    rows: {app: [atmi, equake, rgb2hsi], variant: wrap-keep-65536}
    holds-above: 1
    note: *three

  - id: wrap-mean-replace-65536
    claim: 65,536 entries, replacing, speed up the four apps
    published: {paper: besnard-2019, table: table-1, row: mean, column: 65536-u}
    rows: {app: [atmi, equake, fft, rgb2hsi], variant: wrap-replace-65536}
    holds-above: 1

  - id: wrap-energy-atmi-keep-256
    claim: 256 entries, keeping, save little energy on ATMI
    published: {paper: besnard-2019, table: table-2, row: atmi, column: 256-nu}
    rows: {app: atmi, variant: wrap-keep-256, metric: energy}
    holds-below: 1.1
    note: *little

  - id: wrap-energy-atmi-replace-256
    claim: 256 entries, replacing, save little energy on ATMI
    published: {paper: besnard-2019, table: table-2, row: atmi, column: 256-u}
    rows: {app: atmi, variant: wrap-replace-256, metric: energy}
    holds-below: 1.1
    note: *little

  - id: wrap-energy-atmi-keep-65536
    claim: 65,536 entries, keeping, save energy on ATMI
    published: {paper: besnard-2019, table: table-2, row: atmi, column: 65536-nu}
    rows: {app: atmi, variant: wrap-keep-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-atmi-replace-65536
    claim: 65,536 entries, replacing, save energy on ATMI
    published: {paper: besnard-2019, table: table-2, row: atmi, column: 65536-u}
    rows: {app: atmi, variant: wrap-replace-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-equake-keep-256
    claim: 256 entries, keeping, save energy on equake
    published: {paper: besnard-2019, table: table-2, row: equake, column: 256-nu}
    rows: {app: equake, variant: wrap-keep-256, metric: energy}
    holds-above: 1

  - id: wrap-energy-equake-replace-256
    claim: 256 entries, replacing, save energy on equake
    published: {paper: besnard-2019, table: table-2, row: equake, column: 256-u}
    rows: {app: equake, variant: wrap-replace-256, metric: energy}
    holds-above: 1

  - id: wrap-energy-equake-keep-65536
    claim: 65,536 entries, keeping, save energy on equake
    published: {paper: besnard-2019, table: table-2, row: equake, column: 65536-nu}
    rows: {app: equake, variant: wrap-keep-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-equake-replace-65536
    claim: 65,536 entries, replacing, save energy on equake
    published: {paper: besnard-2019, table: table-2, row: equake, column: 65536-u}
    rows: {app: equake, variant: wrap-replace-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-fft-keep-256
    claim: 256 entries, keeping, cost energy on fft
    published: {paper: besnard-2019, table: table-2, row: fft, column: 256-nu}
    rows: {app: fft, variant: wrap-keep-256, metric: energy}
    holds-below: 1
    not-comparable: *angles

  - id: wrap-energy-fft-replace-256
    claim: 256 entries, replacing, save energy on fft
    published: {paper: besnard-2019, table: table-2, row: fft, column: 256-u}
    rows: {app: fft, variant: wrap-replace-256, metric: energy}
    holds-above: 1

  - id: wrap-energy-fft-keep-65536
    claim: 65,536 entries, keeping, cost energy on fft
    published: {paper: besnard-2019, table: table-2, row: fft, column: 65536-nu}
    rows: {app: fft, variant: wrap-keep-65536, metric: energy}
    holds-below: 1
    not-comparable: *angles

  - id: wrap-energy-fft-replace-65536
    claim: 65,536 entries, replacing, save energy on fft
    published: {paper: besnard-2019, table: table-2, row: fft, column: 65536-u}
    rows: {app: fft, variant: wrap-replace-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-rgb2hsi-keep-256
    claim: 256 entries, keeping, cost energy on rgb2hsi
    published: {paper: besnard-2019, table: table-2, row: rgb2hsi, column: 256-nu}
    rows: {app: rgb2hsi, variant: wrap-keep-256, metric: energy}
    holds-below: 1

  - id: wrap-energy-rgb2hsi-replace-256
    claim: 256 entries, replacing, save energy on rgb2hsi
    published: {paper: besnard-2019, table: table-2, row: rgb2hsi, column: 256-u}
    rows: {app: rgb2hsi, variant: wrap-replace-256, metric: energy}
    holds-above: 1

  - id: wrap-energy-rgb2hsi-keep-65536
    claim: 65,536 entries, keeping, save energy on rgb2hsi
    published: {paper: besnard-2019, table: table-2, row: rgb2hsi, column: 65536-nu}
    rows: {app: rgb2hsi, variant: wrap-keep-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-rgb2hsi-replace-65536
    claim: 65,536 entries, replacing, save energy on rgb2hsi
    published: {paper: besnard-2019, table: table-2, row: rgb2hsi, column: 65536-u}
    rows: {app: rgb2hsi, variant: wrap-replace-65536, metric: energy}
    holds-above: 1

  - id: wrap-energy-mean-keep-256
    claim: 256 entries, keeping, cost energy on the apps but fft
    published: {paper: besnard-2019, table: table-2, row: [atmi, equake, rgb2hsi], column: 256-nu}
    rows: {app: [atmi, equake, rgb2hsi], variant: wrap-keep-256, metric: energy}
    holds-below: 1
    note: *three

  - id: wrap-energy-mean-replace-256
    claim: 256 entries, replacing, save energy on the four apps
    published: {paper: besnard-2019, table: table-2, row: mean, column: 256-u}
    rows: {app: [atmi, equake, fft, rgb2hsi], variant: wrap-replace-256, metric: energy}
    holds-above: 1

  - id: wrap-energy-mean-keep-65536
    claim: 65,536 entries, keeping, save energy on the apps but fft
    published: {paper: besnard-2019, table: table-2, row: [atmi, equake, rgb2hsi], column: 65536-nu}
    rows: {app: [atmi, equake, rgb2hsi], variant: wrap-keep-65536, metric: energy}
    holds-above: 1
    note: *three

  - id: wrap-energy-mean-replace-65536
    claim: 65,536 entries, replacing, save energy on the four apps
    published: {paper: besnard-2019, table: table-2, row: mean, column: 65536-u}
    rows: {app: [atmi, equake, fft, rgb2hsi], variant: wrap-replace-65536, metric: energy}
    holds-above: 1
