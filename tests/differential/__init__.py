"""Random networks on real FRR and BIRD, against the simulator."""
