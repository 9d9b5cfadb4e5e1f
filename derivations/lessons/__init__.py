"""What each lesson adds to its derivation: the order of the telling, figures, charts and numbers."""
