"""Finding the highest point under some upturned cones, and the cuts that prove it."""
