"""The sampled forecaster, for any shop: it plays the book forward through many futures."""
