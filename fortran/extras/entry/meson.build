sources = files('callback.f90', 'descent_driver.f90', 'extras.f90')
