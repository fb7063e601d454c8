"""`AutoBaseline`: the network's baselines, held steady by what a set of rows has in common."""
