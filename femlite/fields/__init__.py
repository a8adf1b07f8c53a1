"""The arithmetic behind fields: on their values, on their gradients, and through numpy."""
