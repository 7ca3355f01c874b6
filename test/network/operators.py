"""Exports a network with every supported operator, some examples, and PyTorch's output for them."""
import json

import numpy as np
import torch
from torch import nn

torch.manual_seed(0)


class Everything(nn.Module):
    def __init__(self):
        super().__init__()
        self.wide = nn.Sequential(nn.Conv2d(3, 6, (3, 5), stride=(2, 1), padding=(1, 2)), nn.BatchNorm2d(6), nn.PReLU(6))
        self.deep = nn.Sequential(nn.Conv2d(6, 6, 3, padding=2, dilation=2, groups=3), nn.ReLU6())
        self.side = nn.Sequential(nn.Flatten(), nn.Linear(10, 7, bias=False), nn.LeakyReLU(0.1))
        self.last = nn.Linear(12 * 4 * 6 + 7, 5)

    def forward(self, picture, lines):
        wide = self.wide(picture)
        joined = torch.cat([wide, torch.relu(wide + self.deep(wide))], 1)
        return self.last(torch.cat([joined.view(len(joined), -1), self.side(lines)], 1))


net = Everything().eval()
inputs = {"picture": torch.randint(-99, 99, (9, 3, 7, 6)) / 8, "lines": torch.randint(-99, 99, (9, 2, 5)) / 8}
torch.onnx.export(net, tuple(array[:1] for array in inputs.values()), "net.onnx", input_names=list(inputs))
np.savez_compressed("examples.npz", **{name: array.numpy() for name, array in inputs.items()})
print(json.dumps({"inputs": [a[0].flatten().tolist() for a in inputs.values()], "output": net(**inputs)[0].tolist()}))
