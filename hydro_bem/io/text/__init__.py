"""From bytes to cells: encodings, numerals, rows, headings and units."""
