# A recipe's batch is shared out between the GPUs, so any count trains the same way. Change it with --num_processes.
compute_environment: LOCAL_MACHINE
distributed_type: MULTI_GPU
gpu_ids: all
mixed_precision: bf16
num_machines: 1
num_processes: 4
use_cpu: false
