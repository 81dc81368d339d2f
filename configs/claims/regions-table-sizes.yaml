# Figures 14 and 15 of Ding and Li, which print no numbers.
version: 1
claims:
  - id: regions-fixed-table
    claim: At -O3, a direct-mapped table of modest size speeds up the four apps
    published: {paper: ding-li-2004, table: section-3.4, row: 512KB, column: finding}
    rows:
      app: [adpcm/linear, idct, wavelet, influence]
      variant: regions-O3-direct-65536
      mean: harmonic
    holds-above: 1
    note: 65,536 entries are 512 KB in the paper where a region maps one integer to another.
