name: plain
about: The app as it is. The baseline of every variant that names no other.
