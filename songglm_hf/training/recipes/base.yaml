# The paper's SongGLM-base, for one A100 of 80 GB. Add --paper_form for the paper's model exactly.
preset: base
max_length: 768
optim: adamw_torch_fused
adam_beta1: 0.9
adam_beta2: 0.98
adam_epsilon: 1.0e-6
weight_decay: 0.01
lr_scheduler_type: cosine
bf16: true
activation_checkpointing: true
dataloader_num_workers: 8  # without them, the GPU would mostly wait for its batches
logging_steps: 100
save_steps: 2000
save_total_limit: 3
eval_strategy: steps
eval_steps: 2000

pretrain:
  objectives: [smr, srr, phrase, song]
  batch_songs: 92
  max_steps: 250000
  warmup_steps: 50000
  one_cycle: true
  learning_rate: 0.00035

finetune:
  objectives: [causal]
  batch_songs: 4
  max_steps: 100000
  warmup_steps: 20000
  learning_rate: 0.00005
