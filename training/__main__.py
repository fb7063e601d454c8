"""Train AutoBaseline's network on simulated spectra, and write its weights."""

import argparse
from itertools import islice
from pathlib import Path

import numpy as np
import torch

from skbaseline._network.layers import Network
from skbaseline._network.weights import read_arrays

from .batches import stream
from .losses import loss, measure
from .model import Model
from .optimiser import make_optimisers

STEPS = 30_000

_REPORT_EVERY = 250
_WARM_UP = 60
_PACE_AFTER_A_START = 0.4  # The full learning rates would undo what trained weights know.


def train(steps: int, seed: int, output: Path, start: str | None = None) -> Model:
    torch.manual_seed(seed)
    model = Model(read_arrays(start) if start else None)
    optimisers = make_optimisers(model.parameters)

    def rate(step: int) -> float:
        # The last digits of a baseline are learned only at low rates, so most steps go there.
        pace = _PACE_AFTER_A_START if start else 1
        return pace * min((step + 1) / _WARM_UP, (1 - step / steps) ** 1.5 + 0.002)

    schedules = [torch.optim.lr_scheduler.LambdaLR(optimiser, rate) for optimiser in optimisers]
    recent = []
    batches = stream(seed, lambda: Network(model.arrays()))
    for step, batch in enumerate(islice(batches, steps), 1):
        errors, other_losses = measure(model, batch)
        loss(errors, other_losses).backward()
        if torch.nn.utils.clip_grad_norm_(model.parameters.values(), 1.0).isfinite():
            for optimiser in optimisers:
                optimiser.step()
            recent.append(errors[-1].mean().item())
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.zero_grad()
            schedule.step()
        if step % _REPORT_EVERY == 0 or step == steps:
            print(f"step {step}: {np.exp(np.mean(recent)):.3f} of the best guess", flush=True)
            recent.clear()
            save(model, output)
    return model


def save(model: Model, path: Path) -> None:
    partial = path.with_suffix(".partial.npz")
    np.savez_compressed(partial, **model.arrays())  # type: ignore[arg-type]
    partial.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("output", type=Path, help="the .npz file; also the checkpoint")
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", help="weights to go on from: a file, or a shipped name")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    train(options.steps, options.seed, options.output, options.start)


if __name__ == "__main__":
    main()
