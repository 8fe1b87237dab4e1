"""Our own models, built on separate storms as Smits advised."""
