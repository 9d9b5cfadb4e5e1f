"""The built-in derivations: mechanics, the models generated from them, and the papers."""
