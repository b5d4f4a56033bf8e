"""Edge-disjoint clique covers and the methods that find them."""
