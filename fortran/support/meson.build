support_sources = files(
  'nag_compat_failure.f90',
  'nag_compat_host.f90',
  'nag_compat_kinds.f90',
  'nag_compat_objective.f90',
  'nag_compat_random.f90',
  'nag_compat_text.f90',
  'nag_compat_units.f90',
)
layers += static_library('support', support_sources, pic: true)

program_host_source = files('nag_compat_host_program.f90')
