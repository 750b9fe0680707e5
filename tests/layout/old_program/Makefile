# As an old site would have it. The tests change neither this file nor fit.f.
NAG_DIR = /opt/NAG/fll6a24dfl
FC = gfortran
FFLAGS = -O2 -std=legacy
NAG_LIB = $(NAG_DIR)/lib/libnag_nag.a

fit: fit.o
	$(FC) $(FFLAGS) -o fit fit.o $(NAG_LIB)

fit.o: fit.f
	$(FC) $(FFLAGS) -I$(NAG_DIR)/nag_interface_blocks -c fit.f
