"""Trains a network for qtmt's `learnedPruning`, and writes it as ONNX."""
import argparse

import numpy as np
import torch
from torch import nn

SPLITS = ['quad', 'horizontal-binary', 'vertical-binary', 'horizontal-ternary', 'vertical-ternary']


def examples_of(dump, width, height):
    """The network's inputs as the plugin makes them, what each split saved in percent, and whether it was tried."""
    group = f'partitions/{width}x{height}'
    whole = dump[f'{group}/cost/none']
    keep = np.isfinite(whole) & dump[f'{group}/has_luma']

    def by_split(name, absent):
        return np.stack([dump.get(f'{group}/{name}/{split}', np.full(len(keep), absent))[keep] for split in SPLITS], 1)

    def cells(samples):
        return np.log1p(abs(samples.reshape(-1, 4, height // 4, 4, width // 4).mean((2, 4)).reshape(-1, 16)))

    unit = 2 ** ((dump['pictures/qp'] - 4) / 6 + dump['pictures/bit_depth'] - 11)
    source = (dump[f'{group}/source'][keep] / unit[dump[f'{group}/picture'][keep], None, None]).astype(np.float32)
    across, down = np.diff(source, axis=2, prepend=source[:, :, :1]), np.diff(source, axis=1, prepend=source[:, :1])
    whole, costs = whole[keep, None], by_split('cost', np.nan)
    inputs = np.hstack([cells(abs(across)), cells(abs(down)), cells(source - source.mean((1, 2), keepdims=True)),
                        np.log2([width, height]) * np.ones_like(whole), np.log1p(whole), by_split('offered', False)])
    # Only the cheapest split saves anything: what the second cheapest would have cost more.
    second = np.sort(np.hstack([whole, costs]))[:, 1:2]
    saved = np.where(np.isfinite(costs), second - np.nan_to_num(costs, posinf=0), 0).clip(0)
    return inputs, 100 * np.minimum(saved, whole) / whole, ~np.isnan(costs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('dumps', nargs='+', help='files from `intralab dump`')
    parser.add_argument('-o', '--output', default='pruning.onnx')
    parser.add_argument('--steps', type=int, default=4000)
    parser.add_argument('--seed', type=int, default=1)
    args = parser.parse_args()
    torch.manual_seed(args.seed)
    torch.set_num_threads(1)

    sides = [4, 8, 16, 32, 64]
    groups = [examples_of(dump, width, height) for dump in map(np.load, args.dumps) for width in sides for height in sides
              if f'partitions/{width}x{height}/cost/none' in dump.files]
    inputs, saved, tried = (torch.from_numpy(np.concatenate(arrays)).float() for arrays in zip(*groups))
    rows = tried.any(1).nonzero()[:, 0]
    mean = inputs[rows].mean(0)

    net = nn.Sequential(nn.Linear(inputs.shape[1], 48), nn.ReLU(), nn.Linear(48, 32), nn.ReLU(), nn.Linear(32, len(SPLITS)))
    optimiser = torch.optim.AdamW(net.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.005, total_steps=args.steps)
    for step in range(args.steps):
        batch = rows[torch.randint(len(rows), (256,))]
        # Poisson's loss makes the output the log of the mean saving.
        output = net(inputs[batch] - mean)
        loss = ((output.exp() - saved[batch] * output) * tried[batch]).mean()
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(net.parameters(), 1)
        optimiser.step()
        schedule.step()

    net[0].bias.data -= net[0].weight.data @ mean
    torch.onnx.export(net, inputs[:1], args.output)


if __name__ == '__main__':
    main()
