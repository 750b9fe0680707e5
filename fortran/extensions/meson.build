sources = files(
  'bobyqa.f90',
  'closing.f90',
  'extensions.f90',
  'reuse.f90',
  'vouching.f90',
)
