sources = files(
  'comm.f90',
  'environment.f90',
  'file.f90',
  'line_reader.f90',
  'numbers.f90',
  'options.f90',
  'parser.f90',
  'table.f90',
  'words.f90',
)
