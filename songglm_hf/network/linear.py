"""Linear layers for decoding, where a few rows meet a large matrix."""

import math

import torch
from torch import Tensor, nn

_KERNEL_WIDTH = 16  # torch's kernel takes only whole groups of this many inputs
_MOST_KERNEL_ROWS = 32  # for more, an ordinary float product is quicker
_FEWEST_SHARED_WEIGHTS = 500_000  # a smaller matrix is not worth waking threads for


class Linear(nn.Linear):
    def forward(self, inputs: Tensor) -> Tensor:
        if self.training or not inputs.is_cpu or torch.compiler.is_compiling():
            return super().forward(inputs)
        count = inputs.numel() // self.in_features
        if 1 < count <= _MOST_KERNEL_ROWS and (bias := self.bias) is not None:
            # For a handful of rows, the CPU's BLAS is quicker with the weights on the left.
            outputs = torch.addmm(bias[:, None], self.weight, inputs.reshape(count, -1).T)
            return outputs.T.view(*inputs.shape[:-1], -1)
        if count == 1 and self.in_features * self.out_features >= _FEWEST_SHARED_WEIGHTS:
            # BLAS may leave a single row to one thread, but it shares out a batch of slices.
            parts = math.gcd(self.out_features, torch.get_num_threads())
            slices = self.weight.reshape(parts, -1, self.in_features).mT
            outputs = torch.bmm(inputs.reshape(1, 1, -1).expand(parts, 1, -1), slices)
            outputs = outputs.view(*inputs.shape[:-1], -1)
            return outputs if self.bias is None else outputs.add_(self.bias)
        return super().forward(inputs)


class Int8Linear(nn.Module):
    """A trained linear layer with its weights rounded to int8, on one scale an output. It cannot train."""

    weight: Tensor
    scale: Tensor

    def __init__(self, linear: nn.Linear) -> None:
        super().__init__()
        weight = linear.weight.detach()
        scale = (weight.abs().amax(1).clamp(min=1e-8) / 127).bfloat16()
        self.register_buffer("weight", (weight / scale[:, None]).round().clamp(-127, 127).to(torch.int8))
        self.register_buffer("scale", scale)
        self.bias = linear.bias

    def forward(self, inputs: Tensor) -> Tensor:
        rows = inputs.reshape(-1, inputs.shape[-1])
        if len(rows) > _MOST_KERNEL_ROWS or rows.shape[1] % _KERNEL_WIDTH:
            return nn.functional.linear(inputs, self.weight * self.scale[:, None].to(inputs), self.bias)
        outputs = torch._weight_int8pack_mm(rows.bfloat16(), self.weight, self.scale)
        return (outputs + self.bias).view(*inputs.shape[:-1], -1)


def quantize(layers: nn.Module) -> None:
    for module in list(layers.modules()):
        for name, child in module.named_children():
            if isinstance(child, nn.Linear):
                setattr(module, name, Int8Linear(child))
