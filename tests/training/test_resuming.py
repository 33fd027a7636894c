"""Stored optimiser files, which are never made anew: three AdamW steps on the gradient (1, -2)."""

import pytest
import torch
from safetensors.torch import save_file
from support import ROOT

from songglm_hf import SongError
from songglm_hf.training.resuming import load_optimizer


@pytest.mark.parametrize(("version", "bookmark", "trained"), [(1, [], []), (2, [1, 2, 16, 1, 0], ["weight"])])
def test_every_version_opens(version, bookmark, trained):
    weight = torch.nn.Parameter(torch.zeros(2))
    optimizer = torch.optim.AdamW([weight])
    scheduler = torch.optim.lr_scheduler.LambdaLR(optimizer, lambda step: 1 / (1 + step))
    progress = load_optimizer(
        ROOT / "tests" / "formats_v2" / "optimizer" / str(version), optimizer, scheduler
    )
    assert (list(progress.bookmark), list(progress.trained)) == (bookmark, trained)
    assert optimizer.state[weight]["exp_avg"].tolist() == pytest.approx([0.271, -0.542])
    assert (scheduler.last_epoch, optimizer.param_groups[0]["lr"]) == (3, 0.025)


@pytest.mark.parametrize("metadata", [None, {"format_version": "2"}, {"format_version": "{"}])
def test_a_damaged_file_is_named(tmp_path, metadata):
    save_file({"0.step": torch.zeros(1)}, tmp_path / "optimizer.safetensors", metadata)
    with pytest.raises(SongError, match=r"optimizer\.safetensors is damaged"):
        load_optimizer(tmp_path, torch.optim.AdamW([torch.nn.Parameter(torch.zeros(2))]), None)
