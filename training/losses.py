"""What training minimises."""

import torch
from torch import Tensor
from torch.nn import functional

from skbaseline._network.architecture import SHRINK

from .batches import Batch, tensors
from .model import Model

_TAIL = 0.05  # The share of the truth that may lie beyond each edge of the error band.


def measure(model: Model, batch: Batch) -> tuple[Tensor, Tensor]:
    """For each stage and row, the log of the RMSE over that of the best of the cheap guesses.
    And for each row, the loss of the error band, of the call for tiles and of its scatter."""
    inputs = tensors(batch.inputs)
    truth, weights = torch.from_numpy(batch.baseline), torch.from_numpy(batch.weights)
    # Errors far below the noise or the signal matter to nobody.
    noise, size = batch.inputs.noise, batch.inputs.size
    floor = torch.from_numpy((0.05 * noise) ** 2 + (1e-5 * size) ** 2 + 1e-12)

    baselines, sides, lacks_detail = model(inputs)
    squares = (weights * (torch.stack(baselines) - truth) ** 2).mean(-1)
    errors = (
        (squares + floor[:, 0]) / (torch.from_numpy(batch.best_guess) + floor[:, 0])
    ).log() / 2

    # A quantile is the same on any rising scale, and on this one every row counts alike.
    unit = 2 * floor.sqrt()
    miss = functional.avg_pool1d((truth - baselines[-1].detach()) / unit, SHRINK).float().asinh()
    edges = (torch.stack(sides) / unit).float().asinh()
    beyond = torch.stack([-miss, miss]) - edges
    quantile_losses = (beyond.relu() - _TAIL * beyond).mean((0, 2))

    # Tiles help where much of the error is detail, and not where the level is in doubt.
    squares = torch.stack([torch.from_numpy(batch.detail), baselines[-1].detach() - truth]) ** 2
    detail, error = functional.avg_pool1d(squares, 9 * SHRINK, SHRINK, 4 * SHRINK)
    share = (detail / (detail + 0.05 * error + 6 * floor)).float()
    calls = functional.binary_cross_entropy_with_logits(lacks_detail, share, reduction="none")
    scatter = _scatter(batch, baselines[-1] - truth)
    return errors, quantile_losses + 0.3 * calls.mean(1) + scatter


def _scatter(batch: Batch, misses: Tensor) -> Tensor:
    """How far replicates' errors differ, beyond what their noise excuses. Zero for lone rows."""
    runs = misses.unflatten(0, (-1, batch.replicates))
    squares = (runs - runs.mean(1, keepdim=True)).flatten(0, 1) ** 2
    variances = (torch.from_numpy(batch.weights) * squares).mean(-1)
    variances = variances * batch.replicates / max(1, batch.replicates - 1)
    excused = (0.2 * batch.inputs.noise) ** 2 + (3e-4 * batch.inputs.size) ** 2
    return (variances / torch.from_numpy(excused[:, 0])).log1p() / 2


def loss(errors: Tensor, other_losses: Tensor) -> Tensor:
    """Being worse than the best guess costs extra, so that rare failures are not ignored."""
    costs = (errors + 0.25 * errors.clamp(0, 3) ** 2).mean(1)
    return 0.3 * costs[:-1].sum() + costs[-1] + other_losses.mean()
