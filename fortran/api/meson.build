# A program's compiler reads these, in this order. They depend on no other file.
module_sources = files('nag_compat_interfaces.f90', 'nag_compat_library.f90', 'nag_library.f90')
c_header = files('nag_compat.h')
api_include = include_directories('.')

# One routine a file, so that a linker takes only those that a program calls.
sources = module_sources + files(
  'e04jcp.f90',
  'e05jaf.f90',
  'e05jbk.f90',
  'e05jcf.f90',
  'e05jdf.f90',
  'e05jef.f90',
  'e05jff.f90',
  'e05jgf.f90',
  'e05jhf.f90',
  'e05jjf.f90',
  'e05jkf.f90',
  'e05jlf.f90',
  'x02ajf.f90',
  'x02akf.f90',
  'x02alf.f90',
  'x02amf.f90',
  'x02bbf.f90',
  'x02bef.f90',
  'x02bhf.f90',
  'x02bjf.f90',
  'x02bkf.f90',
  'x02blf.f90',
  'x04aaf.f90',
  'x04abf.f90',
  'x04acf.f90',
  'x04adf.f90',
  'x04baf.f90',
)

foreach routine : ['e04jcf', 'e05jbf']
  sources += configure_file(
    input: 'with_release.f90.in',
    output: routine + '.f90',
    configuration: {
      'routine': routine,
      'source': import('fs').read(routine + '.f90'),
      'version': meson.project_version(),
    },
  )
endforeach
