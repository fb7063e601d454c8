"""The network that a fitted `AutoBaseline` uses."""

from weakref import WeakKeyDictionary

from ..._network import weights
from ..._network.layers import Network
from .protocols import Fitted

# A user's own weights, laid out for the kernels. They are kept here, since a pickle must not name
# the class `Network`.
_own_networks: WeakKeyDictionary[Fitted, tuple[dict, Network]] = WeakKeyDictionary()


def network_of(estimator: Fitted) -> Network:
    if (own := estimator.own_weights_) is None:
        return weights.shipped(estimator.network_)
    if estimator not in _own_networks or _own_networks[estimator][0] is not own:
        _own_networks[estimator] = own, Network(own)
    return _own_networks[estimator][1]
