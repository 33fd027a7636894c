# The second stage of the bundled songglm-mini, of about three hours of processor time. It goes on from the
# result of the mini recipe, and adds the inputs for repeated words, rhymes and genres.
config_overrides:
  use_word_echoes: true
  use_genres: true
max_length: 256
batch_tokens: 6000
use_muon: true
pool_objectives: true
adam_beta2: 0.98
weight_decay: 0.15
learning_rate: 0.002  # where the first stage ended
warmup_steps: 30
lr_scheduler_type: warmup_stable_decay
ema_decay: 0.997
style_weights: {hymn: 0.25, children: 1.5, country: 1.5}  # a hymn tune comes with about three verses
# The new inputs learn only from songs with words, so the sources without any count for less.
source_weights: {cocopops-billboard: 2, hooktheory: 0.5, pop909: 0.25, lieder: 0.1}
max_eval_songs: 120
logging_steps: 25
save_steps: 50
save_total_limit: 2
eval_strategy: steps
eval_steps: 500
seed: 44

pretrain:
  objectives: [causal, causal, causal, causal, causal, causal, causal, phrase]  # rewriting needs infilling
  max_steps: 4350  # with more, and a lower rate, the model learns its songs by heart and validation bits rise
  decay_steps: 850
  final_rate: 0.757143
