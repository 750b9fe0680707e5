sources = files(
  'basket.f90',
  'boxes.f90',
  'decades.f90',
  'ellipsoid.f90',
  'evolution.f90',
  'generations.f90',
  'lines.f90',
  'minima.f90',
  'pool.f90',
  'search.f90',
  'strategies.f90',
  'terrain.f90',
)
