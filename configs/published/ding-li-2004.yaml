# Every figure as printed.
version: 1
short: Ding and Li 2004
cite: >-
  Yonghua Ding and Zhiyuan Li, A Compiler Scheme for Reusing Intermediate Computation Results,
  CGO 2004
tables:
  - id: table-3
    name: Table 3
    title: Each program's most significant region
    machine: StrongARM SA-1110 at 206 MHz
    columns:
      - {id: computation, heading: Computation, unit: µs}
      - {id: overhead, heading: Overhead, unit: µs}
      - {id: distinct, heading: Distinct inputs, unit: inputs}
      - {id: reuse, heading: Reuse rate, unit: "%"}
      - {id: size, heading: Table size, unit: words}
    rows:
      G721_encode: [1.28, 0.12, 9155, 99.4%, 86KB]
      G721_decode: [1.38, 0.15, 8884, 99.7%, 86KB]
      MPEG2_encode: [13859, 49.4, 7617, 9.8%, 1.98MB]
      MPEG2_decode: [12029, 52.7, 4068, 48.6%, 1.98MB]
      RASTA: [333.7, 59.5, 31, 99.6%, 2KB]
      UNEPIC: [29.45, 0.61, 22902, 65.1%, 512KB]
      GNUGO: [26.3, 2.14, 46283, 98.2%, 4.47MB]

  - id: table-5
    name: Table 5
    title: Hit ratios of small LRU buffers
    machine: StrongARM SA-1110 at 206 MHz
    columns:
      - {id: lru-1, heading: 1-entry, unit: "%"}
      - {id: lru-4, heading: 4-entry, unit: "%"}
      - {id: lru-16, heading: 16-entry, unit: "%"}
      - {id: lru-64, heading: 64-entry, unit: "%"}
      - {id: size, heading: Size of 64 entries, unit: bytes}
    rows:
      G721_encode: [0.1%, 0.8%, 3.1%, 12.2%, 512]
      G721_decode: [0.04%, 0.5%, 2.3%, 9.9%, 512]
      MPEG2_encode: [3.1%, 5.1%, 5.2%, 5.4%, 16384]
      MPEG2_decode: [33.5%, 44.7%, 44.7%, 44.7%, 16384]
      RASTA: [2.6%, 17.9%, 58.8%, 99.6%, 2048]
      UNEPIC: [1.1%, 1.1%, 1.2%, 1.4%, 512]
      GNUGO: [0%, 0.01%, 0.06%, 0.3%, 10240]

  - id: table-6
    name: Table 6
    title: Time at -O0
    machine: StrongARM SA-1110 at 206 MHz
    note: _s searches by shifts and _b by bisection. The mean leaves both out.
    columns:
      - {id: original, heading: Original, unit: s}
      - {id: reuse, heading: With reuse, unit: s}
      - {id: speedup, heading: Speedup, unit: x, means: ratio}
    rows:
      G721_encode: [4.40, 2.82, 1.56]
      G721_encode_s: [4.12, 2.78, 1.48]
      G721_encode_b: [2.84, 2.55, 1.11]
      G721_decode: [8.01, 5.00, 1.60]
      G721_decode_s: [7.49, 5.00, 1.50]
      G721_decode_b: [5.15, 4.56, 1.13]
      MPEG2_encode: [158.22, 148.18, 1.07]
      MPEG2_decode: [96.65, 53.22, 1.82]
      RASTA: [18.07, 15.50, 1.17]
      UNEPIC: [2.14, 0.93, 2.30]
      GNUGO: [1158.01, 885.30, 1.31]
      harmonic-mean: ["-", "-", 1.46]

  - id: table-7
    name: Table 7
    title: Time at -O3
    machine: StrongARM SA-1110 at 206 MHz
    note: _s searches by shifts and _b by bisection. The mean leaves both out.
    columns:
      - {id: original, heading: Original, unit: s}
      - {id: reuse, heading: With reuse, unit: s}
      - {id: speedup, heading: Speedup, unit: x, means: ratio}
    rows:
      G721_encode: [2.01, 1.53, 1.31]
      G721_encode_s: [1.83, 1.51, 1.21]
      G721_encode_b: [1.60, 1.48, 1.08]
      G721_decode: [3.69, 2.76, 1.34]
      G721_decode_s: [3.42, 2.73, 1.25]
      G721_decode_b: [2.99, 2.73, 1.10]
      MPEG2_encode: [120.63, 113.30, 1.06]
      MPEG2_decode: [83.02, 46.06, 1.80]
      RASTA: [14.92, 12.66, 1.18]
      UNEPIC: [1.73, 0.76, 2.28]
      GNUGO: [788.05, 654.51, 1.20]
      harmonic-mean: ["-", "-", 1.37]

  - id: table-8
    name: Table 8
    title: Energy at -O0
    machine: StrongARM SA-1110 at 206 MHz
    columns:
      - {id: original, heading: Original, unit: J}
      - {id: reuse, heading: With reuse, unit: J}
      - {id: saving, heading: Saving, unit: "% of energy saved", means: saved}
    rows:
      G721_encode: [10.25, 6.60, 35.6%]
      G721_decode: [18.70, 11.75, 37.2%]
      MPEG2_encode: [367.86, 344.52, 6.3%]
      MPEG2_decode: [224.23, 123.74, 45.0%]
      RASTA: [44.30, 37.96, 14.3%]
      UNEPIC: [4.96, 2.19, 55.8%]
      GNUGO: [2844.66, 2185.35, 23.2%]

  - id: table-9
    name: Table 9
    title: Energy at -O3
    machine: StrongARM SA-1110 at 206 MHz
    columns:
      - {id: original, heading: Original, unit: J}
      - {id: reuse, heading: With reuse, unit: J}
      - {id: saving, heading: Saving, unit: "% of energy saved", means: saved}
    rows:
      G721_encode: [4.59, 3.56, 22.4%]
      G721_decode: [8.43, 6.47, 23.3%]
      MPEG2_encode: [281.67, 265.12, 5.9%]
      MPEG2_decode: [193.85, 108.01, 44.3%]
      RASTA: [36.60, 31.02, 15.2%]
      UNEPIC: [4.03, 1.81, 55.1%]
      GNUGO: [1936.23, 1613.69, 16.7%]

  - id: table-10
    name: Table 10
    title: Time at -O3, on inputs that were not profiled
    machine: StrongARM SA-1110 at 206 MHz
    columns:
      - {id: original, heading: Original, unit: s}
      - {id: reuse, heading: With reuse, unit: s}
      - {id: speedup, heading: Speedup, unit: x, means: ratio}
    rows:
      G721_encode: [9.12, 6.77, 1.35]
      G721_decode: [8.60, 6.32, 1.36]
      MPEG2_encode: [175.36, 147.47, 1.19]
      MPEG2_decode: [139.32, 94.37, 1.48]
      RASTA: [37.87, 31.98, 1.18]
      UNEPIC: [7.26, 1.71, 4.25]
      GNUGO: [1485.28, 1236.96, 1.20]
      harmonic-mean: ["-", "-", 1.43]

  - id: section-3.4
    name: Section 3.4
    title: Speedup by table size (Figures 14 and 15)
    columns:
      - {id: finding, heading: Finding, unit: words}
    rows:
      512KB: [enough for nearly every program]
