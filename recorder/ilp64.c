/* The linker's -u nagrec_ilp64 brings this in, to say that the integers have 64 bits. X02BBF would
 * say so, but a static library supplies that only to a program that calls it. */
const char nagrec_ilp64 = 1;
