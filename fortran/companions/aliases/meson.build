# For each line of the table, a routine that passes its arguments on, and a line of the module. Each
# routine has a file of its own, so that a program may define some of the names itself.
alias_table = files('aliases.txt')
fortran_types = {'c': 'character', 'i': 'integer', 'r': 'real(real64)', 'z': 'complex(real64)'}

alias_sources = []
externals = []
foreach line : import('fs').read(alias_table[0]).strip().split('\n')
  if line.startswith('#')
    continue
  endif
  row = line.split()
  is_function = row[2] != '-'
  external = is_function ? fortran_types[row[2]] + ', external' : 'external'
  externals += external + ' :: ' + row[0]

  arguments = []
  declarations = []
  # The empty string is found between any two letters.
  foreach letter : row[3].replace('', ' ').split()
    name = 'a@0@'.format(arguments.length() + 1)
    arguments += name
    declarations += fortran_types[letter] + ' :: ' + name + (letter == 'c' ? '' : '(*)')
  endforeach
  alias_sources += configure_file(
    input: 'routine.f90.in',
    output: row[0] + '.f90',
    configuration: {
      'NAME': row[0],
      'STANDARD': row[1],
      'KIND': is_function ? fortran_types[row[2]] + ' function' : 'subroutine',
      'ARGUMENTS': ', &\n        '.join(arguments),
      'DECLARATIONS': '\n    '.join(declarations),
      'EXTERNAL': external,
      'CALL': is_function ? row[0] + ' =' : 'call',
    },
  )
endforeach

alias_module = configure_file(
  input: 'module.f90.in',
  output: 'nag_compat_lapack_aliases.f90',
  configuration: {'DECLARATIONS': '\n    '.join(externals)},
)
