"""The checks of the EpiDynamics ports."""
