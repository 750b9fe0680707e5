sources = files(
  'basket.f90',
  'boxes.f90',
  'decades.f90',
  'generations.f90',
  'lines.f90',
  'minima.f90',
  'pool.f90',
  'schedule.f90',
  'search.f90',
  'steps.f90',
  'strategies.f90',
  'terrain.f90',
)
