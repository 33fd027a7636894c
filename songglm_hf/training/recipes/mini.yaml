# The first stage of the bundled songglm-mini, of six hours on two CPU cores. Its card has the commands.
# It departs from the paper's recipe to learn more from each step; benchmarks/equal_budget.py chose its mix.
preset: mini
min_word_songs: 8
config_overrides:
  num_hidden_layers: 4  # beats six at an equal budget, and composes faster
  use_plan: true
  use_fine_traits: true
  use_echoes: true
  dropout: 0.1  # pays from about ten passes over the songs
  word_dropout: 0.2  # hidden words make a song harder to learn by heart
max_length: 256
batch_tokens: 6000
use_muon: true
pool_objectives: true
adam_beta2: 0.98
weight_decay: 0.15
learning_rate: 0.006
warmup_steps: 100
lr_scheduler_type: warmup_stable_decay
ema_decay: 0.997
style_weights: {hymn: 0.4}  # a hymn tune comes with about three verses
source_weights: {cocopops-billboard: 2}
lexicon_songs: 3000
max_eval_songs: 120
logging_steps: 50
save_steps: 100
save_total_limit: 2
eval_strategy: steps
eval_steps: 500

pretrain:
  objectives: [causal, causal, causal, smr, causal, phrase, causal, causal, srr, causal, song, phrase]
  final_objectives: [causal, causal, causal, causal, causal, causal, causal, phrase]  # rewriting needs infilling
  max_steps: 13000
  decay_steps: 0.65385  # from step 4,500, since validation bits level off at the full rate
  final_rate: 0.34615
  final_steps: 0.0577  # 750

finetune:
  model_without_pretraining: songglm-mini
  objectives: [causal, causal, causal, phrase]
  lr_scheduler_type: linear
  learning_rate: 0.001
  max_steps: 400
  seed: 43
