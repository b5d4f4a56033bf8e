"""Ensembles of motifs: fitted to a cover, or designed from small graphs."""
