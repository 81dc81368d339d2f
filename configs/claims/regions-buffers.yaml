# Tables 3 and 5 of Ding and Li. Only a region has a # in its name.
version: 1
claims:
  - id: reuse-adpcm
    claim: Most of the inputs to adpcm's regions repeat
    published: {paper: ding-li-2004, table: table-3, row: G721_decode, column: reuse}
    analysis:
      variant: regions-lru-1048576
      app: adpcm
      input: linear
      value: "*#*/hits"
      over: "*#*/calls"
    holds-above: 50
    margin: 2
    note: &made Our input was made to repeat about as much as the paper's.

  - id: reuse-idct
    claim: Over 40% of the inputs to idct's regions repeat
    published: {paper: ding-li-2004, table: table-3, row: MPEG2_decode, column: reuse}
    analysis:
      variant: regions-lru-1048576
      app: idct
      value: "*#*/hits"
      over: "*#*/calls"
    holds-above: 40
    margin: 2
    note: *made

  - id: reuse-wavelet
    claim: Most of the inputs to wavelet's regions repeat
    published: {paper: ding-li-2004, table: table-3, row: UNEPIC, column: reuse}
    analysis:
      variant: regions-lru-1048576
      app: wavelet
      value: "*#*/hits"
      over: "*#*/calls"
    holds-above: 50
    margin: 2
    note: *made

  - id: reuse-influence
    claim: Most of the inputs to influence's regions repeat
    published: {paper: ding-li-2004, table: table-3, row: GNUGO, column: reuse}
    analysis:
      variant: regions-lru-1048576
      app: influence
      value: "*#*/hits"
      over: "*#*/calls"
    holds-above: 50
    margin: 2
    note: *made

  - id: buffer-adpcm
    claim: 64 entries answer under a quarter of adpcm's look-ups
    published: {paper: ding-li-2004, table: table-5, row: G721_decode, column: lru-64}
    analysis:
      variant: regions-lru-64
      app: adpcm
      input: linear
      value: "*#*/hits"
      over: "*#*/calls"
    holds-below: 25
    margin: 2

  - id: buffer-wavelet
    claim: 64 entries answer under a quarter of wavelet's look-ups
    published: {paper: ding-li-2004, table: table-5, row: UNEPIC, column: lru-64}
    analysis:
      variant: regions-lru-64
      app: wavelet
      value: "*#*/hits"
      over: "*#*/calls"
    holds-below: 25
    margin: 2

  - id: buffer-influence
    claim: 64 entries answer under a quarter of influence's look-ups
    published: {paper: ding-li-2004, table: table-5, row: GNUGO, column: lru-64}
    analysis:
      variant: regions-lru-64
      app: influence
      value: "*#*/hits"
      over: "*#*/calls"
    holds-below: 25
    margin: 2

  - id: buffer-idct
    claim: One entry answers over a quarter of idct's look-ups
    published: {paper: ding-li-2004, table: table-5, row: MPEG2_decode, column: lru-1}
    analysis:
      variant: regions-lru-1
      app: idct
      value: "*#*/hits"
      over: "*#*/calls"
    holds-above: 25
    margin: 2
