"""Making R and rpy2 work in this environment."""
