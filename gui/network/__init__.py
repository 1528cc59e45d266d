"""Networks at block level: their charts, their trains and their pages of solutions."""
