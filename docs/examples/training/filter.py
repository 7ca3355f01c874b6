"""Trains a network for the plugin `learned-filter`, and writes it as ONNX."""
import argparse

import numpy as np
import torch
from torch import nn
from torch.nn.utils import parametrize

from soap import Soap

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("dumps", nargs="+", help="files from `intralab dump`")
parser.add_argument("-o", "--output", default="filter.onnx")
parser.add_argument("--stage", default="before/sao", help="the picture that the filter gets, such as `decoded`")
parser.add_argument("--steps", type=int, default=2000)
parser.add_argument("--batch", type=int, default=4, help="patches in a step")
parser.add_argument("--channels", type=int, default=16)
parser.add_argument("--blocks", type=int, default=3)
parser.add_argument("--mirror", action="store_true", help="mirror the patches too, so that few pictures go further")
parser.add_argument("--bfloat16", action="store_true", help="twice as fast, on a processor that has such numbers")
parser.add_argument("--seed", type=int, default=0)
args = parser.parse_args()
torch.set_num_threads(1)
torch.manual_seed(args.seed)

CHANNELS, BLOCKS, BATCH = args.channels, args.blocks, args.batch
PATCH, RATE = 52, 0.003 * (16 / CHANNELS) ** 0.5
GAIN = 20  # Corrections are a small part of a step, so they are learned this many times as large.


class ZeroMean(nn.Module):
    """Kernels that sum to 0 see detail, and not brightness."""

    def forward(self, weight):
        return 4 * (weight - weight.mean((2, 3), keepdim=True))


class Filter(nn.Module):
    def __init__(self):
        super().__init__()
        self.first = nn.Conv2d(1, CHANNELS, 5)
        self.blocks = nn.ModuleList(
            nn.Sequential(nn.Conv2d(CHANNELS, CHANNELS, 3, padding=1), nn.ReLU(True), nn.Conv2d(CHANNELS, CHANNELS, 1))
            for _ in range(BLOCKS)
        )
        self.last = nn.Conv2d(CHANNELS, 1, 1)
        nn.init.zeros_(self.last.weight)
        nn.init.zeros_(self.last.bias)

    def forward(self, x):
        x = self.first(x)
        is_rough = args.bfloat16 and self.training
        if is_rough:
            x = x.to(torch.bfloat16, memory_format=torch.channels_last)
        with torch.autocast("cpu", enabled=is_rough):
            for block in self.blocks:
                x = x + block(x)
            return self.last(x)


def read(path):
    """For each QP, its pictures. Each has the plugin's input and the wanted output, both in quantiser steps."""
    dump, groups = np.load(path), {}
    for i, (qp, depth) in enumerate(zip(dump["pictures/qp"].tolist(), dump["pictures/bit_depth"].tolist())):
        step = [40, 45, 51, 57, 64, 72][qp % 6] * 2.0 ** (qp // 6 + depth - 14)
        coded, source = (dump[f"filters/{i}/{stage}/y"].astype("float32") for stage in (args.stage, "source"))
        groups.setdefault(qp, []).append(torch.from_numpy(np.stack([coded - 2 ** (depth - 1), source - coded]) / step))
    return [(f"{path}, QP {qp}", groups[qp]) for qp in sorted(groups)]


def patches(pictures, count):
    """Draws patches in proportion to their error, since flat ones teach little."""
    errors = [nn.functional.avg_pool2d(picture[1:] ** 2, PATCH, 8)[0] for picture in pictures]
    places = [(p, 8 * y, 8 * x) for p, e in zip(pictures, errors) for y, x in np.ndindex(e.shape)]
    for i in torch.multinomial(torch.cat([e.flatten() for e in errors]), count, True).tolist():
        picture, y, x = places[i]
        patch = picture[:, y : y + PATCH, x : x + PATCH]
        if args.mirror:
            patch = patch.flip([axis for axis in (1, 2) if torch.rand(()) < 0.5])
        yield patch.mT if torch.rand(()) < 0.5 else patch


def errors_of(net, batch):
    """Before and after the filter, without the border that the convolutions' padding spoils."""
    wanted = batch[:, 1:, 4:-4, 4:-4]
    output = net(batch[:, :1].contiguous(memory_format=torch.channels_last))[:, :, 2:-2, 2:-2] / GAIN
    return wanted.square().mean(), (wanted - output).square().mean()


groups = [group for path in args.dumps for group in read(path)]
# Every eighth picture is held out, to measure the gain on.
sources = [patches([p for i, p in enumerate(group) if i % 8 != 2], args.steps * BATCH) for _, group in groups]
net = Filter().to(memory_format=torch.channels_last)
parametrize.register_parametrization(net.first, "weight", ZeroMean())
optimiser = Soap(net.parameters())
sums = torch.zeros(2)
for step in range(1, args.steps + 1):
    batch = torch.stack([next(sources[(step * BATCH + i) % len(sources)]) for i in range(BATCH)])
    before, after = errors_of(net, batch)
    net.zero_grad(set_to_none=True)
    (GAIN**2 * after).backward()
    optimiser.step(RATE * min(step / 20, 1, (1 - step / args.steps) / 0.8))
    sums += torch.stack([before, after.detach()])
    if step % 500 == 0:
        print(f"step {step}: {10 * torch.log10(sums[0] / sums[1]):.3f} dB", flush=True)
        sums.zero_()

net.eval()
with torch.no_grad():
    for name, group in groups:
        gains = [f"{10 * torch.log10(torch.div(*errors_of(net, p[None]))):.3f}" for p in group[2::8]]
        print(f"{name}: the held-out pictures gain {', '.join(gains)} dB")
    parametrize.remove_parametrizations(net.first, "weight")
    for parameter in net.last.parameters():
        parameter /= GAIN
torch.onnx.export(net, torch.zeros(1, 1, 96, 96), args.output, input_names=["luma"])
