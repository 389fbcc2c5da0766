"""The suite: each port paired with its R reference, inputs and properties."""
