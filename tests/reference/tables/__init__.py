"""What `make_dist_reference.py` is made of."""
