"""What the oracle passes share: gates as terms, their prices, and rewriting a circuit."""
