"""Trains a network for the plugin `learned-predictor`, and writes it as ONNX."""
import argparse
from collections import defaultdict
from itertools import product
from pathlib import Path

import numpy as np
import torch
from torch import nn

SIDES = [4, 8, 16, 32, 64]


def blocks_of(dump, width, height, flip):
    """The borders and sources of the blocks of a size, mirrored across (flip & 1) or down (flip & 2) to make more."""
    def get(name): return dump[f'blocks/y/{width}x{height}/{name}']
    picture, has_above, has_left = get('picture'), get('above_available'), get('left_available')
    blocks = dict(above=get('above'), left=get('left'), source=get('source'))
    keep = np.ones(len(picture), bool)
    if flip:
        across, down = -1 if flip & 1 else 1, -1 if flip & 2 else 1
        x, y = get('x') + (width - 1) * (across < 0), get('y') + (height - 1) * (down < 0)
        for n in np.unique(picture):
            of_picture = picture == n
            def cut(plane, rows, columns):
                rows, columns = y[of_picture, None] + down * rows, x[of_picture, None] + across * columns
                keep[of_picture] &= (rows.min(1) >= 0) & (rows.max(1) < len(plane)) & (columns.min(1) >= 0) & (columns.max(1) < plane.shape[1])
                return plane[rows.clip(0, len(plane) - 1)[:, :, None], columns.clip(0, plane.shape[1] - 1)[:, None]]
            def padded(has, start):  # Past what is available, the last sample repeats.
                return np.minimum(np.arange(has.shape[1]), has[of_picture].sum(1)[:, None] - 1) + start
            before = dump[f'filters/{n}/before/{dump["loop_filters"][0]}/y']
            blocks['above'][of_picture] = cut(before, np.arange(-4, 0), padded(has_above, -4))
            blocks['left'][of_picture] = cut(before, padded(has_left, 0), np.arange(-4, 0))
            blocks['source'][of_picture] = cut(dump[f'filters/{n}/source/y'], np.arange(height), np.arange(width))
        keep &= has_above[:, 0]
    step = 2 ** ((dump['pictures/qp'] - 4) / 6 + dump['pictures/bit_depth'] - 8)
    blocks.update(step=step[picture], picture=picture, has_above=has_above[:, [4 + width, 3 + 2 * width]],
                  has_left=has_left[:, [height, 2 * height - 1]])
    return {name: torch.from_numpy(array[keep].astype(np.float32)) for name, array in blocks.items()}


def enlarger(side):
    """The matrix from a border sample and eight outputs to a row of the block."""
    positions = (np.arange(side) + 1) / max(side // 8, 1)
    return torch.from_numpy(np.maximum(1 - abs(positions[:, None] - np.arange(9)), 0)).float()


def dct(side):
    """The DCT's eight lowest frequencies."""
    k = torch.arange(min(side, 8))[:, None]
    return torch.cos(torch.pi * k * (torch.arange(side) + 0.5) / side) * ((1 + (k > 0)) / side) ** 0.5


def cells(arm, side):
    """Sixteen means along each of an arm's four lines."""
    size = max(side // 8, 1)
    return arm[:, :, torch.arange(16 * size).clamp(max=arm.shape[2] - 1)].reshape(-1, 4, 16, size).mean(3)


def examples_of(blocks):
    """The network's inputs as the plugin makes them, the wanted coefficients in quantiser steps, and the output's gain."""
    corner, above, left = blocks['above'][:, :, :4], blocks['above'][:, :, 4:], blocks['left'].mT
    source, has_above, has_left, step = blocks['source'], blocks['has_above'], blocks['has_left'], blocks['step']
    height, width = source.shape[1:]
    top, side = cells(above, width), cells(left, height)
    mean = (top[:, 3:, :8] + side[:, 3:, :8]).mean(2, keepdim=True) / 2
    top, side, corner, source = top - mean, side - mean, corner - mean, source - mean
    row, column = above[:, 3, :width] - mean[:, 0], left[:, 3, :height] - mean[:, 0]
    straight, turned = (top, side, corner, has_above, has_left, source, row, column), (side, top, corner.mT, has_left, has_above, source.mT, column, row)
    if width == height:
        turns = side.abs().sum((1, 2)) > top.abs().sum((1, 2))
        straight = [torch.where(turns.view(-1, *[1] * (a.dim() - 1)), b, a) for a, b in zip(straight, turned)]
    top, side, corner, has_above, has_left, source, row, column = turned if width < height else straight
    height, width = source.shape[1:]
    border = torch.cat([top.flatten(1), side.flatten(1), corner.flatten(1)], 1)
    scale = border.abs().mean(1) + step / 4
    gain = torch.where(top.sum((1, 2)) < 0, -scale, scale)
    sides = torch.tensor([float(s == own) for own in (width, height) for s in SIDES]).expand(len(step), -1)
    inputs = torch.cat([(border / gain[:, None]).clamp(-8, 8), sides, has_above, has_left, (step / 4 / scale)[:, None]], 1)
    across, down = enlarger(width), enlarger(height)
    from_left = (column[:, max(height // 8, 1) - 1 :: max(height // 8, 1)] @ down[:, 1 : min(height, 8) + 1].T)[:, :, None] * across[:, 0]
    wanted = dct(height) @ (source - from_left - down[:, :1] * row[:, None]) @ dct(width).T
    return (width, height), inputs, wanted.flatten(1) / step[:, None], gain / step


def load(paths, held_out):
    """By size: the blocks as they were coded, those with their mirror images, and the blocks of the held-out pictures."""
    coded, mirrored, held = defaultdict(list), defaultdict(list), defaultdict(list)
    for path in paths:
        dump = {name: array for name, array in np.load(path).items() if not name.startswith('partitions')}
        is_held = torch.tensor([Path(name).stem in held_out for name in dump['pictures/name']])
        for width, height, flip in product(SIDES, SIDES, range(4)):
            blocks = f'blocks/y/{width}x{height}/x' in dump and blocks_of(dump, width, height, flip)
            if not blocks or len(blocks['step']) == 0:
                continue
            size, *arrays = examples_of(blocks)
            rows = is_held[blocks['picture'].long()]
            for group, keep in [(mirrored, ~rows)] + [(coded, ~rows), (held, rows)] * (flip == 0):
                group[size].append([array[keep] for array in arrays])
    return [{size: [torch.cat(a) for a in zip(*parts)] for size, parts in group.items()} for group in (coded, mirrored, held)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('dumps', nargs='+', help='files from `intralab dump`')
    parser.add_argument('-o', '--output', default='predictor.onnx')
    parser.add_argument('--hold-out', nargs='*', default=[], help='names of pictures, to test on and not to train on')
    parser.add_argument('--hidden', type=int, nargs='+', default=[160, 128])
    parser.add_argument('--modes', type=int, default=4)
    parser.add_argument('--steps', type=int, default=2000)
    parser.add_argument('--seed', type=int, default=1)
    args = parser.parse_args()
    torch.manual_seed(args.seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    coded, mirrored, held = load(args.dumps, args.hold_out)

    # The network learns far faster from decorrelated inputs, and with frequencies for outputs. The export folds both in.
    inputs = torch.cat([arrays[0][::10] for arrays in coded.values()])
    mean = inputs.mean(0)
    variances, axes = torch.linalg.eigh(inputs.T.cov())
    whiten = axes * (variances + 0.02) ** -0.35
    for arrays in [*coded.values(), *mirrored.values(), *held.values()]:
        arrays[0] = (arrays[0] - mean) @ whiten
    to_cells = torch.kron(dct(8), dct(8)) * 6 / (1 + torch.arange(8)[:, None] + torch.arange(8)).view(64, 1)
    to_coefficients = {size: to_cells @ torch.kron(*(dct(side) @ enlarger(side)[:, 1:] for side in size[::-1])).T for size in mirrored}

    widths = [inputs.shape[1], *args.hidden]
    net = nn.Sequential(*(layer for a, b in zip(widths, widths[1:]) for layer in (nn.Linear(a, b), nn.ReLU())),
                        nn.Linear(widths[-1], 64 * args.modes))

    def costs(batch):
        """By size: about what each block would cost in bits and distortion, with the best of the modes."""
        outputs = net(torch.cat([arrays[0] for arrays in batch.values()])).view(-1, args.modes, 64)
        for (size, (_, wanted, gain)), output in zip(batch.items(), outputs.split([len(a[0]) for a in batch.values()])):
            error = output @ to_coefficients[size] * gain[:, None, None] - wanted[:, None]
            yield size, -torch.logsumexp(-1.4 * torch.log1p(6 * error * error).sum(2), 1) / 0.7

    optimiser = torch.optim.AdamW(net.parameters(), betas=(0.9, 0.99), weight_decay=0.05)
    for step in range(args.steps):
        optimiser.param_groups[0]['lr'] = 0.003 * min((step + 1) / 50, 1, 1.25 * (1 - step / args.steps))
        # A mirrored block has neighbours that were coded after it, so the last steps take true ones alone.
        data = mirrored if step < 0.85 * args.steps else coded
        # Large blocks cost more, so they are drawn more often and weighted less.
        shares = {size: len(arrays[0]) * (size[0] * size[1]) ** 0.5 for size, arrays in data.items()}
        counts = {size: int(256 * share / sum(shares.values()) + torch.rand(())) for size, share in shares.items()}
        rows = {size: torch.randint(len(data[size][0]), (count,)) for size, count in counts.items() if count}
        batch = {size: [array[rows[size]] for array in data[size]] for size in rows}
        optimiser.zero_grad()
        (sum(cost.sum() / (size[0] * size[1]) ** 0.5 for size, cost in costs(batch)) / 256).backward()
        optimiser.step()
        if args.hold_out and (step + 1) % 2000 == 0:
            print(f'step {step + 1}: held-out cost {torch.cat([cost for _, cost in costs(held)]).mean():.3f}', flush=True)

    first, last, unfold = net[0], net[-1], torch.block_diag(*[to_cells.T] * args.modes)
    first.weight.data = first.weight.data @ whiten.T
    first.bias.data -= first.weight.data @ mean
    last.weight.data, last.bias.data = unfold @ last.weight.data, unfold @ last.bias.data
    torch.onnx.export(net, inputs[:1], args.output)


if __name__ == '__main__':
    main()
