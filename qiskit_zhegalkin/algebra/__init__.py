"""Tables, polynomials, cube covers and transforms. Imports no Qiskit."""
