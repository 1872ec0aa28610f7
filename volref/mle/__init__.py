"""Maximum likelihood: the likelihood, the search for its maximum, and standard errors."""
