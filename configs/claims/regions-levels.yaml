# Tables 6 to 9 of Ding and Li. They measure the input that they profiled, and we measure another.
version: 1
claims:
  - id: regions-O0-adpcm
    claim: At -O0, regions speed up adpcm
    published: {paper: ding-li-2004, table: table-6, row: G721_decode, column: speedup}
    rows: {app: adpcm/linear, variant: regions-O0}
    holds-above: 1

  - id: regions-O0-idct
    claim: At -O0, regions speed up idct
    published: {paper: ding-li-2004, table: table-6, row: MPEG2_decode, column: speedup}
    rows: {app: idct, variant: regions-O0}
    holds-above: 1

  - id: regions-O0-wavelet
    claim: At -O0, regions speed up wavelet
    published: {paper: ding-li-2004, table: table-6, row: UNEPIC, column: speedup}
    rows: {app: wavelet, variant: regions-O0}
    holds-above: 1

  - id: regions-O0-influence
    claim: At -O0, regions speed up influence
    published: {paper: ding-li-2004, table: table-6, row: GNUGO, column: speedup}
    rows: {app: influence, variant: regions-O0}
    holds-above: 1

  - id: regions-O0-binary
    claim: At -O0, regions speed up adpcm even with a binary search
    published: {paper: ding-li-2004, table: table-6, row: G721_decode_b, column: speedup}
    rows: {app: adpcm/binary, variant: regions-O0}
    holds-above: 1
    note: &binary Our profile is of the linear search.

  - id: regions-O0-mean
    claim: At -O0, the four apps' harmonic mean is above the paper's
    published:
      paper: ding-li-2004
      table: table-6
      row: [G721_decode, MPEG2_decode, UNEPIC, GNUGO]
      column: speedup
      mean: harmonic
    rows:
      app: [adpcm/linear, idct, wavelet, influence]
      variant: regions-O0
      mean: harmonic
    holds-above: published

  - id: regions-O0-energy-adpcm
    claim: At -O0, regions save energy on adpcm
    published: {paper: ding-li-2004, table: table-8, row: G721_decode, column: saving}
    rows: {app: adpcm/linear, variant: regions-O0, metric: energy}
    holds-above: 1

  - id: regions-O0-energy-idct
    claim: At -O0, regions save energy on idct
    published: {paper: ding-li-2004, table: table-8, row: MPEG2_decode, column: saving}
    rows: {app: idct, variant: regions-O0, metric: energy}
    holds-above: 1

  - id: regions-O0-energy-wavelet
    claim: At -O0, regions save energy on wavelet
    published: {paper: ding-li-2004, table: table-8, row: UNEPIC, column: saving}
    rows: {app: wavelet, variant: regions-O0, metric: energy}
    holds-above: 1

  - id: regions-O0-energy-influence
    claim: At -O0, regions save energy on influence
    published: {paper: ding-li-2004, table: table-8, row: GNUGO, column: saving}
    rows: {app: influence, variant: regions-O0, metric: energy}
    holds-above: 1

  - id: regions-O3-adpcm
    claim: At -O3, regions speed up adpcm
    published: {paper: ding-li-2004, table: table-7, row: G721_decode, column: speedup}
    rows: {app: adpcm/linear, variant: regions-O3}
    holds-above: 1

  - id: regions-O3-idct
    claim: At -O3, regions speed up idct
    published: {paper: ding-li-2004, table: table-7, row: MPEG2_decode, column: speedup}
    rows: {app: idct, variant: regions-O3}
    holds-above: 1

  - id: regions-O3-wavelet
    claim: At -O3, regions speed up wavelet
    published: {paper: ding-li-2004, table: table-7, row: UNEPIC, column: speedup}
    rows: {app: wavelet, variant: regions-O3}
    holds-above: 1

  - id: regions-O3-influence
    claim: At -O3, regions speed up influence
    published: {paper: ding-li-2004, table: table-7, row: GNUGO, column: speedup}
    rows: {app: influence, variant: regions-O3}
    holds-above: 1

  - id: regions-O3-binary
    claim: At -O3, regions speed up adpcm even with a binary search
    published: {paper: ding-li-2004, table: table-7, row: G721_decode_b, column: speedup}
    rows: {app: adpcm/binary, variant: regions-O3}
    holds-above: 1
    note: *binary

  - id: regions-O3-mean
    claim: At -O3, the four apps' harmonic mean is above the paper's
    published:
      paper: ding-li-2004
      table: table-7
      row: [G721_decode, MPEG2_decode, UNEPIC, GNUGO]
      column: speedup
      mean: harmonic
    rows:
      app: [adpcm/linear, idct, wavelet, influence]
      variant: regions-O3
      mean: harmonic
    holds-above: published

  - id: regions-O3-energy-adpcm
    claim: At -O3, regions save energy on adpcm
    published: {paper: ding-li-2004, table: table-9, row: G721_decode, column: saving}
    rows: {app: adpcm/linear, variant: regions-O3, metric: energy}
    holds-above: 1

  - id: regions-O3-energy-idct
    claim: At -O3, regions save energy on idct
    published: {paper: ding-li-2004, table: table-9, row: MPEG2_decode, column: saving}
    rows: {app: idct, variant: regions-O3, metric: energy}
    holds-above: 1

  - id: regions-O3-energy-wavelet
    claim: At -O3, regions save energy on wavelet
    published: {paper: ding-li-2004, table: table-9, row: UNEPIC, column: saving}
    rows: {app: wavelet, variant: regions-O3, metric: energy}
    holds-above: 1

  - id: regions-O3-energy-influence
    claim: At -O3, regions save energy on influence
    published: {paper: ding-li-2004, table: table-9, row: GNUGO, column: saving}
    rows: {app: influence, variant: regions-O3, metric: energy}
    holds-above: 1
