"""Train AutoBaseline's network on simulated spectra, and write its weights."""

import argparse
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .batches import Batch, stream, tensor
from .model import Network
from .optimiser import make_optimisers

STEPS = 20_000

_REPORT_EVERY = 250
_WARM_UP = 60


def log_errors(network: Network, batch: Batch) -> Tensor:
    """For each stage and row, the log of the RMSE over that of the best candidate."""
    inputs = [tensor(field) for field in batch.inputs]
    truth, weights = tensor(batch.baseline), tensor(batch.weights)
    # Errors far below the noise or the signal matter to nobody.
    floor = (0.05 * batch.inputs.noise[:, 0]) ** 2 + (1e-5 * batch.inputs.size[:, 0]) ** 2 + 1e-12

    def log_rmse(curves: Tensor) -> Tensor:
        return ((weights * (curves - truth) ** 2).mean(-1) + tensor(floor)).log() / 2

    best = log_rmse(inputs[1][:, 3:].transpose(0, 1)).amin(0)
    return log_rmse(torch.stack(network(*inputs))) - best


def loss(errors: Tensor) -> Tensor:
    """Being worse than the best candidate costs extra, so that rare failures are not ignored."""
    costs = (errors + 0.25 * errors.clamp(0, 3) ** 2).mean(1)
    return 0.3 * costs[:-1].sum() + costs[-1]


def train(steps: int, seed: int, output: Path, start: Path | None = None) -> Network:
    torch.manual_seed(seed)
    network = load(start) if start else Network()
    optimisers = make_optimisers(network)

    def rate(step: int) -> float:
        # The last digits of a baseline are learned only at low rates, so most steps go there.
        return min((step + 1) / _WARM_UP, (1 - step / steps) ** 1.5 + 0.002)

    schedules = [torch.optim.lr_scheduler.LambdaLR(optimiser, rate) for optimiser in optimisers]
    recent = []
    for step, batch in enumerate(islice(stream(seed), steps), 1):
        errors = log_errors(network, batch)
        network.zero_grad()
        loss(errors).backward()
        if torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0).isfinite():
            for optimiser in optimisers:
                optimiser.step()
            recent.append(errors[-1].mean().item())
        for schedule in schedules:
            schedule.step()
        if step % _REPORT_EVERY == 0 or step == steps:
            print(f"step {step}: {np.exp(np.mean(recent)):.3f} of the best candidate", flush=True)
            recent.clear()
            save(network, output)
    return network


def load(path: Path) -> Network:
    network = Network()
    with np.load(path) as arrays:
        network.load_state_dict({name: tensor(array) for name, array in arrays.items()})
    return network


def save(network: Network, path: Path) -> None:
    arrays = {name: value.half().numpy() for name, value in network.state_dict().items()}
    partial = path.with_suffix(".partial.npz")
    np.savez_compressed(partial, **arrays)
    partial.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("output", type=Path, help="the .npz file; also the checkpoint")
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=Path, help="weights to go on from, to try a change quickly")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    train(options.steps, options.seed, options.output, options.start)


if __name__ == "__main__":
    main()
