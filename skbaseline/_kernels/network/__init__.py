"""The steps of the network, from pooling a row's points to spreading its baseline."""
