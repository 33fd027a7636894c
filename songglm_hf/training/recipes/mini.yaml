# songglm-mini, for a CPU, in one stage. It departs from the paper's recipe to learn more from each step.
preset: mini
min_word_songs: 8
config_overrides:
  num_hidden_layers: 4  # for more steps in the same time
  use_plan: true
  use_echoes: true
  dropout: 0.0  # a few passes over the songs need none, and it is slow on a CPU
  word_dropout: 0.2  # hidden words make a song harder to learn by heart
max_length: 256
batch_tokens: 3000
use_muon: true
pool_objectives: true
adam_beta2: 0.98
weight_decay: 0.1
learning_rate: 0.006
warmup_steps: 40
lr_scheduler_type: warmup_stable_decay
ema_decay: 0.995
style_weights: {hymn: 0.4}  # a hymn tune comes with about three verses
source_weights: {hooktheory: 0.4, cocopops-billboard: 6, cocopops-rolling-stone: 3}
lexicon_songs: 1500
max_eval_songs: 120
logging_steps: 50
save_steps: 200
save_total_limit: 2
eval_strategy: steps
eval_steps: 950

pretrain:
  objectives: [causal, causal, causal, smr, causal, phrase, causal, causal, srr, causal, song, phrase]
  final_objectives: [causal, causal, causal, causal, causal, causal, causal, phrase]  # rewriting needs infilling
  max_steps: 3800
  final_steps: 0.4

finetune:
  objectives: [causal, causal, causal, phrase]
  lr_scheduler_type: linear
  learning_rate: 0.001
  max_steps: 400
  seed: 43
