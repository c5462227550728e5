"""The search for the best order of some trains on the resources that they share."""
