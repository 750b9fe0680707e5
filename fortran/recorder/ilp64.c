/* The linker's -u nagrec_ilp64 brings this in, to say that a library which lacks X02BBF has 64-bit
 * integers. */
const char nagrec_ilp64 = 1;
