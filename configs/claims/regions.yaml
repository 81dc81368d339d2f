# Table 10 of Ding and Li. Our adpcm both codes and decodes; it stands beside their decoder.
version: 1
claims:
  - id: regions-adpcm
    claim: Regions speed up adpcm on an input that was not profiled
    published: {paper: ding-li-2004, table: table-10, row: G721_decode, column: speedup}
    rows: {app: adpcm/linear, variant: regions}
    holds-above: 1
    note: &level The paper builds at -O3, and this variant at -O2.

  - id: regions-idct
    claim: Regions speed up idct on an input that was not profiled
    published: {paper: ding-li-2004, table: table-10, row: MPEG2_decode, column: speedup}
    rows: {app: idct, variant: regions}
    holds-above: 1
    note: *level

  - id: regions-wavelet
    claim: Regions speed up wavelet on an input that was not profiled
    published: {paper: ding-li-2004, table: table-10, row: UNEPIC, column: speedup}
    rows: {app: wavelet, variant: regions}
    holds-above: 1
    note: *level

  - id: regions-influence
    claim: Regions speed up influence on an input that was not profiled
    published: {paper: ding-li-2004, table: table-10, row: GNUGO, column: speedup}
    rows: {app: influence, variant: regions}
    holds-above: 1
    note: *level
