"""Why a check failed. `causes` gathers more examples, and the other files test explanations."""
