"""One small module for each file format. Each turns content into a ``RawGraph``."""
