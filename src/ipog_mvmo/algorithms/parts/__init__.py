"""What the larger algorithms are made of: the phases of IPOG-MVMO, and one CMA-ES run."""
