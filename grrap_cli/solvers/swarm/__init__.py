"""The seven swarms of the paper, composed from shared update rules."""
