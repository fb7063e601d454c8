"""`Despike`: finding narrow features, fitting their shape, and counting where they recur."""
