"""Networks at block level: operations, routes and resources."""
