name: reproduce
about: Every shipped app under every shipped variant.
budget: 10m
meters: [perf, energy, cachegrind]
apps:
  - atmi
  - blackscholes
  - equake
  - population
  - gafort
  - histo
  - weather
  - control
  - adpcm
  - idct
  - wavelet
  - influence
  - fft
  - rgb2hsi
  - stmbench7
variants:
  - preload
  - preload-direct
  - header
  - pass
  - regions
  - wrap
  - channels
  - hwsim
  - preload-direct-turn-off
  - preload-direct-second-libm
claims: [mechanisms, call-costs, cache-misses, energy, second-libm, regions, wrap, channels]
# --full adds their variants, analyses and claims.
full:
  - mechanisms
  - table-sizes
  - call-analysis
  - associativity
  - hash-functions
  - call-sites
  - regions-levels
  - regions-buffers
  - regions-table-sizes
  - wrap-tables
  - channels
compare:
  - {variant: preload, against: preload-direct}
  - {variant: pass, against: plain} # the gcc or gfortran build that a user would be leaving
# Measured on every machine, whatever the budget. It holds inputs on which memoization cannot win.
headline:
  - atmi/step
  - atmi/sweep
  - atmi/map
  - atmi/irregular
  - blackscholes/cycling
  - equake/basin
  - control/uniform
