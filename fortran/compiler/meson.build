# What the build needs to know of the Fortran compiler. flags.txt explains the flags.

fs = import('fs')
fortran = meson.get_compiler('fortran')
families = {
  'gcc': 'gfortran',
  'intel': 'intel',
  'intel-llvm': 'intel',
  'llvm-flang': 'flang',
  'nagfor': 'nagfor',
}
family = families.get(fortran.get_id(), fortran.get_id())

flag_table = files('flags.txt')
rows = {}
foreach line : fs.read(flag_table[0]).split('\n')
  words = line.split()
  if words.length() > 2 and words[0] == family
    row = []
    foreach k : range(2, words.length())
      row += words[k]
    endforeach
    rows += {words[1]: rows.get(words[1], []) + [row]}
  endif
endforeach

if rows.keys().length() == 0
  warning(
    'The flags of this Fortran compiler are not known. Give those that keep its arithmetic exact',
    'and its procedures reentrant with -Dfortran_args, or add them to fortran/compiler/flags.txt.',
  )
  rows = {
    'exact': [fortran.get_supported_arguments('-ffp-contract=off')],
    'ilp64': [['-fdefault-integer-8']],
    'syntax': [['-fsyntax-only']],
    'modules': [['-J']],
  }
endif

dialect = {}
foreach purpose : [
  'least', 'exact', 'library', 'ilp64', 'syntax', 'modules', 'runtime', 'python', 'c',
]
  dialect += {purpose: rows.get(purpose, [[]])[0]}
endforeach

foreach least : dialect['least']
  found = fortran.version()
  if found.version_compare('<' + least)
    error(f'nag_compat needs @family@ @least@ or later, and this is @found@. Set FC to a newer one.')
  endif
endforeach

integer_args = get_option('ilp64') ? dialect['ilp64'] : []
c_integer_args = get_option('ilp64') ? ['-DNAG_COMPAT_ILP64'] : []
add_project_arguments(dialect['exact'], dialect['library'], integer_args, language: 'fortran')
add_project_arguments(dialect['c'], language: 'c')
compile_modules = [
  fortran.cmd_array(), integer_args, dialect['syntax'], dialect['modules'], '@OUTDIR@', '@INPUT@',
]
if family == 'gfortran'
  # The methods are defined by exact comparisons.
  add_project_arguments('-std=f2018', '-pedantic', '-Wno-compare-reals', language: 'fortran')
endif

# The libraries vary with the version and the processor.
runtime = []
foreach library : dialect['runtime']
  if fortran.links('end', args: library, name: library)
    runtime += library
  endif
endforeach

# By these `nag-compat` knows whether the user's compiler is the package's own.
compiler_facts = configure_file(
  input: 'compiler.json.in',
  output: 'compiler.json',
  configuration: {
    'command': '", "'.join(fortran.cmd_array()).replace('\\', '\\\\'),
    'family': family,
    'version': fortran.version(),
    'ilp64': ' '.join(dialect['ilp64']),
    'runtime': ' '.join(runtime),
  },
)
