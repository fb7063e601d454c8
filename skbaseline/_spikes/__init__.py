"""`Despike`: finding narrow features, judging their shape, and counting where they recur."""
