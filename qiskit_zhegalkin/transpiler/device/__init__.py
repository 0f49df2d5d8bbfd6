"""Building oracles on the coupling graph of a device."""
