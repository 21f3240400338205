"""Per-recruit arithmetic and reference points."""
