"""What rparity keeps on disk between runs: recordings and counterexamples."""
