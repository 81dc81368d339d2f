name: regions-levels
about: Time and energy of regions at -O0 and -O3, as in Tables 6 to 9 of Ding and Li.
budget: 10m
meters: [energy]
apps: [adpcm, idct, wavelet, influence]
variants: [regions-O0, regions-O3]
claims: regions-levels
