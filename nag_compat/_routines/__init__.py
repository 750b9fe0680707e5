"""The documented routines: their arguments, callbacks and failures."""
