"""Files: one module a format, beside shared decoding and atomic writing."""
