sources = files(
  'bobyqa.f90',
  'closing.f90',
  'doubt.f90',
  'extensions.f90',
  'last_model.f90',
  'reuse.f90',
  'tether.f90',
)
