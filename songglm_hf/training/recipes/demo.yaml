# A minute or so on a CPU: enough to see a run work, or to lean the bundled model towards a few songs.
preset: mini
max_length: 256
batch_songs: 8
lr_scheduler_type: cosine
warmup_steps: 5
logging_steps: 10
save_steps: 50
save_total_limit: 2

pretrain:
  objectives: [smr, srr, phrase, song]
  max_steps: 60
  learning_rate: 0.001

finetune:
  model_name_or_path: songglm-mini
  objectives: [causal, causal, causal, phrase]  # some infilling, so that the weights still rewrite lines
  pool_objectives: true
  max_steps: 40
  learning_rate: 0.0001
