"""One reader a format. Each gives a `Source`, and leaves every choice open."""
