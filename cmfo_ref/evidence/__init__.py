"""What rows imply: contradictions, the top of their envelope, and the covers that prove it."""
