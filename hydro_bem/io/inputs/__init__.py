"""Users' tables of other things than hulls."""
