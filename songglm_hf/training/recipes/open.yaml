# The bundled songglm-open, of two hours on one CPU core. Its card has the commands.
# It has mini's shape and a fifth of its notes, so it needs more dropout and weight decay.
preset: mini
min_word_songs: 8
config_overrides:
  num_hidden_layers: 4
  use_plan: true
  use_fine_traits: true
  use_echoes: true
  use_word_echoes: true
  use_genres: true
  dropout: 0.2
  word_dropout: 0.4
max_length: 256
batch_tokens: 6000
use_muon: true
pool_objectives: true
adam_beta2: 0.98
weight_decay: 0.4
learning_rate: 0.005
warmup_steps: 100
lr_scheduler_type: warmup_stable_decay
ema_decay: 0.995
style_weights: {hymn: 0.3, standard: 1.5}  # a hymn tune comes with about four verses
source_weights: {lieder: 0.5}  # these have no words
lexicon_songs: 3000
max_eval_songs: 160
logging_steps: 50
save_steps: 250
save_total_limit: 2
eval_strategy: steps
eval_steps: 250
load_best_model_at_end: true

pretrain:
  objectives: [causal, causal, causal, smr, causal, phrase, causal, causal, srr, causal, song, phrase]
  final_objectives: [causal, causal, causal, causal, causal, causal, causal, phrase]  # rewriting needs infilling
  max_steps: 3400
  decay_steps: 1000
  final_rate: 0.1
  final_steps: 400
