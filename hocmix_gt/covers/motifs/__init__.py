"""Gathering cliques into motifs, regions and communities, for models and messages alike."""
