# songglm-mini, for a CPU. It departs from the paper's recipe to learn more from each step.
preset: mini
min_word_songs: 6
config_overrides: {word_dropout: 0.2}  # hidden words make a song harder to learn by heart
max_length: 256
batch_songs: 16
use_muon: true
pool_objectives: true
adam_beta2: 0.98
weight_decay: 0.1
learning_rate: 0.007
warmup_steps: 30
style_weights: {hymn: 0.6}  # a hymn tune comes with about three verses
logging_steps: 50
save_steps: 200
save_total_limit: 2
eval_strategy: steps
eval_steps: 400

pretrain:
  objectives: [causal, smr, causal, phrase, causal, srr, song, phrase]
  lr_scheduler_type: constant_with_warmup
  max_steps: 4400

finetune:
  objectives: [causal, causal, causal, phrase]  # some infilling, so that the weights still rewrite lines
  lr_scheduler_type: linear
  max_steps: 800  # on 6,500 songs, a longer run mostly learns the hymns by heart
  seed: 43
