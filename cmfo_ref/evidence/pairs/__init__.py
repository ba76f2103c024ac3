"""The all-pairs check: whether two rows contradict a Lipschitz bound."""
