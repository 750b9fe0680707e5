sources = files(
  'algebra.f90',
  'arithmetic.f90',
  'failure.f90',
  'heap.f90',
  'host.f90',
  'kinds.f90',
  'objective.f90',
  'points.f90',
  'random.f90',
  'solver_state.f90',
  'text.f90',
  'trap_masks.c',
  'traps.f90',
  'units.f90',
  'variable_map.f90',
)

program_host_source = files('host_program.f90')
