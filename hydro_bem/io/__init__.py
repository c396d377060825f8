"""Files in and out: the only place where conventions change."""
