# The paper's two stages at a size that takes seconds on a CPU. It is examples/reproduce.py's default.
preset: mini
config_overrides: {num_hidden_layers: 2, hidden_size: 96, num_attention_heads: 3, intermediate_size: 256, head_size: 96}
max_length: 256
batch_songs: 8
use_muon: true
adam_beta2: 0.98
weight_decay: 0.1
lr_scheduler_type: linear
warmup_steps: 0.06
lexicon_songs: 2000
logging_strategy: "no"
save_steps: 100
save_total_limit: 1

pretrain:
  objectives: [smr, srr, phrase, song]
  max_steps: 40
  learning_rate: 0.01

finetune:
  objectives: [causal]
  max_steps: 20
  learning_rate: 0.003
