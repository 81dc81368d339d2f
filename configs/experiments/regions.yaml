name: regions
about: Regions chosen on one input and measured on another, as in Table 10 of Ding and Li.
budget: 5m
apps: [adpcm, idct, wavelet, influence]
variants: [regions, pass]
compare: {variant: regions, against: pass}
claims: regions
