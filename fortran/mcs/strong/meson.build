strong_sources = files(
  'nag_compat_strong_algebra.f90',
  'nag_compat_strong_descent.f90',
  'nag_compat_strong_evolution.f90',
  'nag_compat_strong_frame.f90',
  'nag_compat_strong_gate.f90',
  'nag_compat_strong_lines.f90',
  'nag_compat_strong_minima.f90',
  'nag_compat_strong_model.f90',
  'nag_compat_strong_search.f90',
  'nag_compat_strong_strategies.f90',
  'nag_compat_strong_terrain.f90',
)
layers += static_library('strong', strong_sources, link_with: layers, pic: true)
