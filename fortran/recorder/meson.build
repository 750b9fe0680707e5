# The shim that records the solves of any library. It finds the width of the integers at run time.

recorder_sources = files('numbers.c')

# It needs POSIX, and an ELF linker's --wrap or loader's LD_PRELOAD.
if host_machine.system() not in ['windows', 'cygwin', 'darwin']
  static_library(
    'nag_compat_record',
    recorder_sources,
    pic: true,
    install: true,
    install_dir: library_dir,
  )
endif
