"""The certificate format and its checker. Nothing here searches for an answer."""
