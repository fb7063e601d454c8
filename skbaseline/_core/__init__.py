"""The parts of the contract that every class keeps. `transformer.py` joins them."""
