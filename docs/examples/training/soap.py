"""SOAP (Vyas and others, 2024): Adam in the eigenvectors of each layer's gradients. Small networks learn much faster."""
import torch


class Soap:
    def __init__(self, parameters):
        self.states = [(parameter, {"mean": 0, "square": 0, "rows": 0, "columns": 0}) for parameter in parameters]
        self.count = 0

    @torch.no_grad()
    def step(self, rate):
        self.count += 1
        share = max(0.02, 1 / self.count)
        for parameter, state in self.states:
            gradient = parameter.grad.reshape(len(parameter), -1)
            state["rows"] = 0.98 * state["rows"] + gradient @ gradient.T
            state["columns"] = 0.98 * state["columns"] + gradient.T @ gradient
            if self.count < 4 or self.count % 25 == 0:
                state["axes"] = [torch.linalg.eigh(state[side].double())[1].float() for side in ("rows", "columns")]
            left, right = state["axes"]
            state["mean"] = 0.95 * state["mean"] + 0.05 * gradient
            state["square"] = (1 - share) * state["square"] + share * (left.T @ gradient @ right) ** 2
            turned = (left.T @ state["mean"] @ right) / (state["square"].sqrt() + 1e-12)
            # Just after the axes have turned, a square may be far too small for its mean.
            parameter -= rate * (left @ turned.clamp(-1, 1) @ right.T).view(parameter.shape)
