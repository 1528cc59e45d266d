"""One writer a format. Each gives the bytes of a file, and says what it could not hold."""
