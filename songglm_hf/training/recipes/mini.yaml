preset: mini
min_word_songs: 4
max_length: 256
batch_songs: 16
use_muon: true
pool_objectives: true
adam_beta2: 0.98
weight_decay: 0.1
lr_scheduler_type: cosine
logging_steps: 50
save_steps: 200
save_total_limit: 2
eval_strategy: steps
eval_steps: 500

pretrain:
  max_steps: 1000
  warmup_steps: 30
  learning_rate: 0.003
