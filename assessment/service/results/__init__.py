"""The study as pages use it: with the store as its cache, and the queue for what is slow."""
