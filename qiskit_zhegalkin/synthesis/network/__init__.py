"""Plans to gates: parity networks searched on a coupling graph."""
