sources = files(
  'e04jcf_checks.f90',
  'e04jcf_driver.f90',
  'e05jbf_callbacks.f90',
  'e05jbf_checks.f90',
  'e05jbf_driver.f90',
  'option_access.f90',
)
if not get_option('extras')
  sources += files('no_extras.f90')
endif
