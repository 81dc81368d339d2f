name: wrap
about: The four workloads of Besnard et al., under memobench wrap as it comes.
budget: 5m
meters: [energy]
apps: [atmi, equake, fft, rgb2hsi]
variants: [wrap]
claims: wrap
