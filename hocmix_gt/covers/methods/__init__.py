"""The methods that find the cliques of a cover: MPCC, EECC and users' own."""
