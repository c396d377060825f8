"""Other programs' files of results."""
