"""What earlier releases gave and stored, which every later release is held to."""
