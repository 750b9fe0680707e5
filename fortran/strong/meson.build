sources = files(
  'algebra.f90',
  'boxes.f90',
  'descent.f90',
  'evolution.f90',
  'frame.f90',
  'lines.f90',
  'minima.f90',
  'model.f90',
  'search.f90',
  'strategies.f90',
  'terrain.f90',
)
