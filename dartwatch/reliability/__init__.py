"""How buoys fail and are repaired, and what that is likely to do to the coasts."""
