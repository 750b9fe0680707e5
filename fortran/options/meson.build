options_sources = files(
  'nag_compat_comm.f90',
  'nag_compat_line_reader.f90',
  'nag_compat_option_file.f90',
  'nag_compat_option_numbers.f90',
  'nag_compat_option_parser.f90',
  'nag_compat_option_table.f90',
  'nag_compat_option_words.f90',
  'nag_compat_options.f90',
)
layers += static_library('options', options_sources, link_with: layers, pic: true)
